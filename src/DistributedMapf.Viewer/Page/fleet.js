/** The agents and their routes, as Fleet.cs writes them. A visit is one index of one route, numbered end to end. */
class Fleet {
  constructor(data, ground) {
    Object.assign(this, { names: data.names, size: data.names.length, vanishes: data.vanishes, places: ground.x.length });
    [this.starts, this.points, this.goals] = [data.starts, data.points, data.goals].map(readIndices);
    this.areDiscs = data.radius !== null;
    this.radius = data.radius ?? ground.unit * (ground.isGrid ? 0.42 : 0.32);
  }

  lastVisit(agent) {
    return this.starts[agent + 1] - 1;
  }

  agentOf(visit) {
    return lastAtMost(this.starts, visit);
  }

  /** Every visit to a point. The index behind it is made at first use. */
  visitsTo(point) {
    if (!this.byPoint) {
      this.offsets = new Int32Array(this.places + 2);
      for (const visited of this.points) this.offsets[visited + 2]++;
      for (let at = 2; at < this.offsets.length; at++) this.offsets[at] += this.offsets[at - 1];
      this.byPoint = new Int32Array(this.points.length);
      this.points.forEach((visited, visit) => (this.byPoint[this.offsets[visited + 1]++] = visit));
    }
    return this.byPoint.subarray(this.offsets[point], this.offsets[point + 1]);
  }
}

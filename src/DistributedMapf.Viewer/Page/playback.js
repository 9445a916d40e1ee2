/** What an agent is doing. In discrete time, at a whole step, it is what the agent does in the step that begins. */
const State = { moving: 0, waiting: 1, stopped: 2, done: 3, gone: 4 };

/** One timing of the routes, as Playback.cs writes it. `seek` works out where every agent is at a time. */
class Playback {
  constructor(data, pageScene) {
    // A playback with routes of its own sees the page's scene with those in it.
    const scene = data.fleet ? Object.assign(Object.create(pageScene), { fleet: new Fleet(data.fleet, pageScene.ground) }) : pageScene;
    const { fleet } = scene;
    Object.assign(this, { scene, name: data.name, about: data.about, isDelayed: data.delayed, stops: data.delayed ? scene.stops : new Map() });
    this.arrivals = readColumn(data.arrivals);
    this.departures = "departures" in data ? readColumn(data.departures) : null;
    const ends = Float64Array.from(fleet.names, (_, agent) => this.arrivalOf(agent));
    this.end = Math.max(largest(ends), scene.deliveries?.end ?? 0);
    this.meanArrival = ends.reduce((sum, end) => sum + end, 0) / fleet.size;

    /** When each agent arrives or each task is delivered, the earliest first. */
    this.finishes = scene.deliveries?.unloads ?? ends.filter((_, agent) => fleet.points[fleet.lastVisit(agent)] === fleet.goals[agent]).sort();
    this.switches = this.readSwitches(readIndices(data.switched));
    this.detours = readDetours(readIndices(data.detours), fleet, this.arrivals);
    [this.x, this.y] = [new Float64Array(fleet.size), new Float64Array(fleet.size)];
    [this.visits, this.states] = [new Int32Array(fleet.size), new Uint8Array(fleet.size)];
  }

  /** A switch lasts from when the planned second sets out into the shared run until the planned first has entered it. */
  readSwitches(numbers) {
    const { starts, points } = this.scene.fleet;
    return Array.from({ length: numbers.length / 5 }, (_, pair) => {
      const [first, firstIndex, second, secondIndex, length] = numbers.subarray(5 * pair);
      const visit = starts[second] + secondIndex;
      const run = points.subarray(visit, visit + length);
      return { agents: [second, first], point: run[0], run, time: this.arrivals[visit], until: this.arrivals[starts[first] + firstIndex] };
    }).sort((one, other) => one.time - other.time);
  }

  arrivalOf(agent) {
    return this.arrivals[this.scene.fleet.lastVisit(agent)];
  }

  /** When a visit is left, unless it is the last of its route. */
  departureOf(visit) {
    return this.departures ? this.departures[visit] : this.arrivals[visit + 1] - 1;
  }

  /** How long an agent stands at a visit before it drives on. An ADG may spell a wait as a move to the same place. */
  pauseAt(visit) {
    const { points } = this.scene.fleet;
    return (points[visit + 1] === points[visit] ? this.arrivals[visit + 1] : this.departureOf(visit)) - this.arrivals[visit];
  }

  /** When the delay ends that holds an agent at a time; undefined if none does. */
  stoppedUntil(agent, time) {
    const times = this.stops.get(agent);
    const passed = times ? countAtMost(times, time) : 0;
    return passed % 2 ? times[passed] : undefined;
  }

  seek(time) {
    if (time === this.time) return;
    this.time = time;
    for (let agent = 0; agent < this.visits.length; agent++) {
      const visit = (this.visits[agent] = this.locate(agent, time, this, agent));
      this.states[agent] = this.stateOf(agent, visit, time);
    }
  }

  /** Writes an agent's position into `into.x[slot]` and `into.y[slot]`, and returns the last visit that it has reached. */
  locate(agent, time, into, slot) {
    const { fleet, ground } = this.scene;
    const last = fleet.lastVisit(agent);
    const visit = lastAtMost(this.arrivals, time, fleet.starts[agent] + 1, last);
    const leaves = visit === last ? Infinity : this.departureOf(visit);
    const share = time > leaves ? (time - leaves) / (this.arrivals[visit + 1] - leaves) : 0;
    const from = fleet.points[visit];
    const to = share ? fleet.points[visit + 1] : from;
    into.x[slot] = ground.x[from] + share * (ground.x[to] - ground.x[from]);
    into.y[slot] = ground.y[from] + share * (ground.y[to] - ground.y[from]);
    return visit;
  }

  stateOf(agent, visit, time) {
    const { fleet, deliveries } = this.scene;
    if (deliveries?.isBusy(agent, time)) return State.moving;
    if (visit === fleet.lastVisit(agent)) {
      if (fleet.points[visit] !== fleet.goals[agent]) return State.waiting;
      return fleet.vanishes && time > this.arrivals[visit] ? State.gone : State.done;
    }
    if (time >= this.departureOf(visit) && fleet.points[visit + 1] !== fleet.points[visit]) return State.moving;
    return this.stoppedUntil(agent, time) === undefined ? State.waiting : State.stopped;
  }
}

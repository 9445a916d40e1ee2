/** The data of the page, as Scene.cs writes it. */
class Scene {
  constructor(data) {
    Object.assign(this, { title: data.title, figures: data.figures, faults: data.faults, history: data.history });
    this.ground = new Ground(data.ground);
    this.fleet = new Fleet(data.fleet, this.ground);
    this.deliveries = data.deliveries && new Deliveries(data.deliveries);

    /** For each agent that runs late, the times at which its stops begin and end. */
    this.stops = new Map(data.stops?.map(({ agent, times }) => [agent, readColumn(times)]));
    this.playbacks = data.playbacks.map((playback) => new Playback(playback, this));
    this.isDiscrete = !this.playbacks[0].departures;
    this.timeWord = this.isDiscrete ? "step" : "time";

    /** What the user can choose to watch: each playback, and those with delays side by side. A single one stands beside the plan. */
    this.views = this.playbacks.map((playback) => ({ name: playback.name, playbacks: [playback] }));
    if (this.playbacks.length > 1) this.views.push({ name: "Side by side", playbacks: this.playbacks.slice(this.playbacks.length > 2 ? 1 : 0) });
    this.switches = this.playbacks.flatMap(({ switches }) => switches);
    this.detours = this.playbacks.flatMap(({ detours }) => detours);

    /** The time that one press of an arrow key is worth: a round number near that of a typical move. */
    this.tick = this.isDiscrete ? 1 : 10 ** Math.floor(Math.log10(this.typicalMove()) + 0.01);
    this.standbyPoints = new Set(this.deliveries?.agents.flatMap(({ actions }, agent) =>
      actions.filter(({ kind }) => kind === Action.standby).map(({ start }) => this.fleet.points[this.visitAt(agent, start)])));
  }

  typicalMove() {
    const { arrivals, departures } = this.playbacks[0];
    const moves = arrivals.subarray(1, 10_000).map((arrival, visit) => arrival - departures[visit]).filter((time) => time > 0).sort();
    return moves[moves.length >> 1] ?? 1;
  }

  /** The last visit that an agent has reached at a time, as planned. */
  visitAt(agent, time) {
    return lastAtMost(this.playbacks[0].arrivals, time, this.fleet.starts[agent] + 1, this.fleet.lastVisit(agent));
  }

  /** As in "step 12" or "time 3.25". */
  moment(time) {
    return `${this.timeWord} ${number(this.isDiscrete ? Math.floor(time) : time)}`;
  }
}

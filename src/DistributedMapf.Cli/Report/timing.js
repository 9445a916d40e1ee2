/** One timing of the routes: when each agent reaches each of its places. A move takes the step before its arrival. */
class Timing {
  constructor({ name, arrivals, delayed }, agents) {
    this.name = name;
    this.arrivals = arrivals;
    this.agents = agents;
    this.delayed = new Set(delayed);
    this.end = arrivals.reduce((latest, steps) => Math.max(latest, steps.at(-1)), 0);
    this.meanArrival = arrivals.reduce((sum, steps) => sum + steps.at(-1), 0) / arrivals.length;
  }

  /** The agent's route index at a time; a fraction while it moves. */
  indexAt(agent, time) {
    const steps = this.arrivals[agent];
    let [low, high] = [0, steps.length - 1];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (steps[middle] <= time) low = middle;
      else high = middle - 1;
    }
    return low + 1 < steps.length ? low + Math.max(0, time - steps[low + 1] + 1) : low;
  }

  hasArrived(agent, time) {
    return this.indexAt(agent, time) === this.agents[agent].route.length - 1;
  }
}

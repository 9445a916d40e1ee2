/** The codes of ScheduleScene.cs. Moves are in the routes, and plain waits are the gaps. */
const Action = { rotate: 1, load: 3, unload: 4, standby: 5 };

/** What a schedule has beyond routes: facings, loads, tasks and standby nodes. */
class Deliveries {
  constructor(data) {
    this.stations = data.stations;
    this.agents = data.agents.map(Deliveries.readActions);
    const all = this.agents.flatMap(({ actions }) => actions);
    this.end = largest(all.map(({ end }) => end));
    this.unloads = Float64Array.from(all.filter(({ kind }) => kind === Action.unload), ({ end }) => end).sort();
    const [pickups, releases] = [readIndices(data.pickups), readColumn(data.releases)];
    this.tasks = pickups.length || this.unloads.length;

    /** For each pickup, when its tasks are released and when they are loaded. */
    this.queues = new Map(data.stations.map(({ point }) => [point, { released: [], loaded: [] }]));
    pickups.forEach((point, task) => this.queues.get(point).released.push(releases[task]));
    for (const { kind, value, end } of all) {
      if (kind === Action.load) this.queues.get(pickups[value])?.loaded.push(end);
    }
    for (const queue of this.queues.values()) Object.values(queue).forEach((times) => times.sort((one, other) => one - other));
  }

  /** Gives each action the facing and the load that the agent has before and after it. */
  static readActions(data) {
    const [kinds, starts, ends, values] = [data.kinds, data.starts, data.ends, data.values].map(readColumn);
    const first = { facing: data.facing, task: null };
    let after = first;
    const actions = Array.from(kinds, (kind, index) => {
      const [before, value] = [after, values[index]];
      after = { facing: kind === Action.rotate ? value : before.facing, task: kind === Action.load ? value : kind === Action.unload ? null : before.task };
      return { kind, start: starts[index], end: ends[index], value, before, after };
    });
    return { first, starts, actions };
  }

  /** An agent's facing in degrees, its task or null, how much of the load is on board, and the action under way if any. */
  poseOf(agent, time) {
    const { first, starts, actions } = this.agents[agent];
    const action = actions[lastAtMost(starts, time)];
    if (!action || time >= action.end) {
      const { facing, task } = action?.after ?? first;
      return { facing, task, load: task === null ? 0 : 1 };
    }
    const { before, after } = action;
    const share = (time - action.start) / (action.end - action.start);
    const turn = ((((after.facing - before.facing) % 360) + 540) % 360) - 180;
    const load = (before.task === null ? 0 : 1 - share) + (after.task === null ? 0 : share);
    return { facing: before.facing + share * turn, task: after.task ?? before.task, load, action };
  }

  isBusy(agent, time) {
    const { action } = this.poseOf(agent, time);
    return action !== undefined && action.kind !== Action.standby;
  }

  /** The next load or unload that an agent has not finished. */
  nextHandling(agent, time) {
    const { starts, actions } = this.agents[agent];
    for (let index = Math.max(0, lastAtMost(starts, time)); index < actions.length; index++) {
      const action = actions[index];
      if (action.end > time && (action.kind === Action.load || action.kind === Action.unload)) return action;
    }
    return undefined;
  }

  /** How many loads lie at a station. */
  waitingAt(point, time) {
    const { released, loaded } = this.queues.get(point);
    return countAtMost(released, time) - countAtMost(loaded, time);
  }
}

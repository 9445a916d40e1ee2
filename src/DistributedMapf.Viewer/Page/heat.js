/** A congestion map: for each point, how often it is entered ("traffic") or how long agents wait there ("waiting"). */
class Heat {
  /** Less than this is the noise of adding times. */
  static least = 1e-4;

  /** The layers whose colours would get in its way. */
  static hides = ["routes", "states"];

  /** The maps of a view share one scale, so that they can be compared. It ends below the hottest few points, which would pale all others. */
  static of(kind, playbacks) {
    const heats = playbacks.map((playback) => new Heat(kind, playback));
    const top = largest(heats.map(({ values }) => {
      const warm = values.filter((value) => value > Heat.least).sort();
      return warm[Math.floor(0.98 * warm.length)] ?? 0;
    }));
    return heats.map((heat) => Object.assign(heat, { top }));
  }

  constructor(kind, playback) {
    const { fleet, deliveries } = playback.scene;
    Object.assign(this, { kind, scene: playback.scene, values: new Float64Array(fleet.places) });
    for (let agent = 0; agent < fleet.size; agent++) {
      // Time on a parking node before the first task is no congestion.
      for (let visit = fleet.starts[agent] + (deliveries && kind === "waiting" ? 1 : 0); visit < fleet.lastVisit(agent); visit++) {
        if (kind === "waiting") this.values[fleet.points[visit]] += playback.pauseAt(visit);
        else if (fleet.points[visit + 1] !== fleet.points[visit]) this.values[fleet.points[visit + 1]]++;
      }
      if (deliveries && kind === "waiting") this.leaveOutWork(agent);
    }
  }

  /** Turning, loading and unloading are not waiting. */
  leaveOutWork(agent) {
    const { scene, values } = this;
    for (const { kind, start, end } of scene.deliveries.agents[agent].actions) {
      const visit = scene.visitAt(agent, start);
      if (kind !== Action.standby && visit > scene.fleet.starts[agent] && visit < scene.fleet.lastVisit(agent)) values[scene.fleet.points[visit]] -= end - start;
    }
  }

  /** Red, green and blue, from a ramp of such colours; null where nothing happens. */
  colourOf(point, ramp) {
    if (this.values[point] <= Heat.least) return null;
    const level = Math.min(1, this.values[point] / this.top) * (ramp.length - 1);
    const low = Math.min(Math.floor(level), ramp.length - 2);
    return ramp[low].map((value, channel) => value + (level - low) * (ramp[low + 1][channel] - value));
  }

  describe(value) {
    return this.kind === "traffic" ? counted(value, "visit") : `${counted(Math.max(0, value), this.scene.isDiscrete ? "step" : "time unit")} of waiting`;
  }
}

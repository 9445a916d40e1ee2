/* exported readDetours, drawDetours */

/**
 * @typedef {object} Detour Moves of one robot, one after another, that its planned route does not have.
 * @property {number[]} agents The robot, alone in a list as in every event.
 * @property {number} point Where it leaves its planned route.
 * @property {Int32Array} run The points from there to the end of the detour.
 * @property {number} time When it leaves.
 * @property {number} until When it is back.
 */

/**
 * @typedef {object} DetourPen What this file needs of the pen.
 * @property {{good: string}} theme
 * @property {number} unit
 * @property {(point: number) => [number, number]} at
 * @property {(x: number, y: number, margin: number) => boolean} sees
 * @property {(x: number, y: number) => void} moveTo
 * @property {(points: Int32Array) => void} through
 * @property {(colour: string, width: number, opacity: number) => void} stroke
 */

/** A detour is marked from this many steps before it begins. */
const detourNotice = 3;

/** With more detours than this, past ones leave no mark, since they would bury the map. */
const mostLastingDetours = 200;

/**
 * @param {Int32Array} bounds The first and the last visit of each detour.
 * @param {{points: Int32Array, agentOf: (visit: number) => number}} fleet The routes that were driven.
 * @param {Float64Array} arrivals When each visit is reached.
 * @returns {Detour[]} The earliest first.
 */
function readDetours(bounds, fleet, arrivals) {
  const detours = [];
  for (let index = 0; index < bounds.length; index += 2) {
    const first = bounds[index];
    const last = bounds[index + 1];
    detours.push({
      agents: [fleet.agentOf(first)],
      point: fleet.points[first],
      run: fleet.points.subarray(first, last + 1),
      time: arrivals[first + 1] - 1,
      until: arrivals[last],
    });
  }

  return detours.sort((one, other) => one.time - other.time);
}

/**
 * Draws a band along each detour that is driven now, and a thin line along those that are past.
 * @param {DetourPen} pen
 * @param {{detours: Detour[], time: number}} playback
 * @param {number} radius A robot's radius in pixels.
 */
function drawDetours(pen, { detours, time }, radius) {
  /** @param {(detour: Detour) => boolean} isShown */
  function trace(isShown) {
    for (const detour of detours) {
      if (detour.time > time + detourNotice) break;
      if (!isShown(detour) || !pen.sees(...pen.at(detour.point), detour.run.length * pen.unit)) continue;
      pen.moveTo(...pen.at(detour.point));
      pen.through(detour.run);
    }
  }

  if (detours.length <= mostLastingDetours) {
    trace(({ until }) => until < time);
    pen.stroke(pen.theme.good, Math.max(1, radius / 3), 0.45);
  }

  trace(({ until }) => until >= time);
  pen.stroke(pen.theme.good, Math.max(2, 1.3 * radius), 0.4);
}

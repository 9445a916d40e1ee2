/** Few colours, so that a large fleet takes few strokes. Red is kept for trouble. */
const palette = ["#2f6fdf", "#e07b14", "#1a9c62", "#8b5cd6", "#0f9bb3", "#d1499a", "#8a9412", "#9a6439", "#4f56b8", "#c49a06", "#2b7f78", "#64748b"];
const colourOf = (agent) => palette[agent % palette.length];

/** An agent's radius in pixels: true to scale, unless it would then be too small to see. The fewer there are, the more room each can have. */
const radiusOn = (pen, fleet) => Math.max(fleet.radius * pen.scale, clamp(22 / Math.sqrt(fleet.size), 1.5, 4));

/** Gathers the shapes of all agents of one colour, and paints them at once. */
function inEachColour(fleet, shape, paint) {
  palette.forEach((colour, first) => {
    for (let agent = first; agent < fleet.size; agent += palette.length) shape(agent);
    paint(colour);
  });
}

function drawGoals(pen, { fleet, ground }) {
  const half = Math.max(1.5, 0.64 * radiusOn(pen, fleet));
  inEachColour(fleet, (agent) => {
    const [x, y] = [ground.x[fleet.goals[agent]], ground.y[fleet.goals[agent]]];
    if (pen.sees(x, y, half)) pen.square(x, y, half);
  }, (colour) => pen.stroke(colour, clamp(half / 4, 1, 2.5), 0.6));
}

function drawWaysAhead(pen, playback) {
  const { fleet } = playback.scene;
  const placesShown = 8;
  inEachColour(fleet, (agent) => {
    const next = playback.visits[agent] + 1;
    if (next > fleet.lastVisit(agent) || !pen.sees(playback.x[agent], playback.y[agent], 3 * placesShown * pen.unit)) return;
    pen.moveTo(playback.x[agent], playback.y[agent]);
    pen.through(fleet.points.subarray(next, Math.min(next + placesShown, fleet.starts[agent + 1])));
  }, (colour) => pen.stroke(colour, clamp(radiusOn(pen, fleet) / 3.5, 1, 4), 0.38));
}

/** Over a heat map, agents give up their colours, and shrink to let it show. */
function drawAgents(pen, playback, { states: byState, heat, numbers }) {
  const { scene, x, y, states } = playback;
  const { fleet } = scene;
  const { theme, context } = pen;
  const radius = (heat ? 0.55 : 1) * radiusOn(pen, fleet);
  const stateColours = [theme.accent, theme.caution, theme.danger, theme.rest];
  const seen = [];
  for (let agent = 0; agent < fleet.size; agent++) {
    if (states[agent] !== State.gone && pen.sees(x[agent], y[agent], radius)) seen.push(agent);
  }

  // The squares of their goals would show through the pale agents.
  for (const agent of radius >= 4 && !heat ? seen.filter((agent) => states[agent] === State.done) : []) {
    pen.circle(x[agent], y[agent], radius);
    pen.fill(theme.floor);
  }

  // Many small fills are far quicker than one fill of many shapes, and squares of a few pixels quicker than discs.
  for (const [colour, agents] of Map.groupBy(seen, (agent) => (heat ? theme.faint : byState ? stateColours[states[agent]] : colourOf(agent)))) {
    context.fillStyle = colour;
    for (const agent of agents) {
      context.globalAlpha = states[agent] === State.done && (heat || !byState) ? 0.55 : 1;
      if (radius < 2.5) {
        context.fillRect(pen.left(x[agent]) - radius, pen.top(y[agent]) - radius, 2 * radius, 2 * radius);
      } else {
        pen.circle(x[agent], y[agent], radius);
        context.fill();
        context.beginPath();
      }
    }
  }

  if (scene.deliveries) drawFacingsAndLoads(pen, playback, seen, radius);
  if (!heat || radius >= 2.5) drawDelays(pen, playback, seen, radius);
  if (!numbers && radius < 7) return;
  const unnamed = radius >= 7 ? drawNames(pen, playback, seen, radius) : seen;
  const rank = (agent) => (states[agent] === State.done ? 2 : playback.stops.has(agent) ? 0 : 1);
  if (numbers && !heat) drawLabels(pen, playback, unnamed.toSorted((one, other) => rank(one) - rank(other)), radius);
}

/** A ring marks each agent that runs late, and turns red while it is stopped. */
function drawDelays(pen, { x, y, states, stops }, seen, radius) {
  const width = clamp(radius / 3.5, 1, 3.5);
  for (const agent of seen) {
    if (!stops.has(agent) || states[agent] === State.done) continue;
    const isStopped = states[agent] === State.stopped;
    pen.circle(x[agent], y[agent], radius + (isStopped ? width : width / 2));
    pen.stroke(isStopped ? pen.theme.danger : pen.theme.ink, isStopped ? 1.4 * width : width);
  }
}

/** Only names that fit on an agent are written. Returns the agents whose names do not. */
function drawNames(pen, { scene, x, y, time }, seen, radius) {
  const { names } = scene.fleet;
  const unnamed = [];
  for (const [length, agents] of Map.groupBy(seen, (agent) => names[agent].length)) {
    const size = Math.min(radius * (scene.deliveries ? 0.95 : 1.1), (2.7 * radius) / length, 16);
    if (size < 6.5) {
      unnamed.push(agents);
      continue;
    }
    pen.setFont(size, "#fff");
    for (const agent of agents) {
      if (scene.deliveries) pen.context.fillStyle = scene.deliveries.poseOf(agent, time).load > 0.5 ? "#000" : "#fff";
      pen.text(names[agent], x[agent], y[agent], 0, 1.8 * radius);
    }
  }
  return unnamed.flat();
}

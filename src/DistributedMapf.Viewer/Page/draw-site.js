/** Each role's letter and colour. */
const roles = { pickup: ["P", "good"], delivery: ["D", "accent"], endpoint: ["E", "caution"], parking: ["", "rest"] };

/** What never changes on a site: its stations, with the facing that each needs, and the standby nodes that the schedule uses. */
function drawStations(pen, { deliveries, standbyPoints }) {
  const { theme } = pen;
  const half = Math.max(3, 0.36 * pen.unit);
  for (const { point, role, facing } of deliveries.stations) {
    const [[letter, colour], at] = [roles[role], pen.at(point)];
    pen.square(...at, half);
    pen.fill(theme[colour], 0.16);
    pen.square(...at, half);
    pen.stroke(theme[colour], letter ? 2 : 1);
    if (letter && facing !== null) pen.polygon(...at, [[0, 1.45], [0.4, 1], [-0.4, 1]], half, (facing * Math.PI) / 180);
    pen.fill(theme[colour]);
    pen.setFont(Math.min(1.3 * half, 22), theme[colour]);
    if (half >= 6) pen.text(letter, ...at);
  }
  for (const point of standbyPoints) pen.diamond(...pen.at(point), 0.6 * half);
  pen.stroke(theme.switch, 1.5, 0.7);
}

function drawHeldStandbyNodes(pen, { scene, time, x, y }) {
  for (let agent = 0; agent < scene.fleet.size; agent++) {
    if (scene.deliveries.poseOf(agent, time).action?.kind === Action.standby) pen.diamond(x[agent], y[agent], 2.1 * radiusOn(pen, scene.fleet));
  }
  pen.fill(pen.theme.switch, 0.4);
}

/** A load grows as it is taken on board, and shrinks as it is put down. */
function drawFacingsAndLoads(pen, { scene, time, x, y }, seen, radius) {
  for (const agent of seen) {
    const { facing, load } = scene.deliveries.poseOf(agent, time);
    const angle = (facing * Math.PI) / 180;
    pen.polygon(x[agent], y[agent], [[0, 1.6], [0.55, 0.84], [0, 1], [-0.55, 0.84]], radius, angle);
    pen.fill(pen.theme.ink);
    pen.polygon(x[agent], y[agent], [[1, 1], [1, -1], [-1, -1], [-1, 1]], 0.62 * radius * load, angle);
    pen.fill(pen.theme.load);
  }
}

function drawWaitingLoads(pen, { scene, time }) {
  for (const { point, role } of pen.unit >= 12 ? scene.deliveries.stations : []) {
    const [loads, [x, y]] = [scene.deliveries.waitingAt(point, time), pen.at(point)];
    if (loads > 0) pen.tag(number(loads), x + 0.5 * scene.ground.unit, y, -0.5 * pen.unit, pen.theme[roles[role][1]]);
  }
}

/* exported drawLabels */

/**
 * @typedef {object} LabelPen What this file needs of the pen.
 * @property {CanvasRenderingContext2D} context
 * @property {{ink: string, floor: string}} theme
 * @property {number} width
 * @property {(x: number) => number} left
 * @property {(y: number) => number} top
 * @property {(size: number, colour: string) => void} setFont
 */

/** The size of a label's text, and the cells by which labels are kept apart, in pixels. */
const labelSize = 10;
const labelCell = { width: 6, height: 10 };

/** More labels than this could not be read, and would slow the page. */
const mostLabels = 300;
const longestLabel = 12;

/**
 * Writes robots' names beside them. A label that would cover an earlier one is left out.
 * @param {LabelPen} pen
 * @param {{x: Float64Array, y: Float64Array, scene: {fleet: {names: string[]}}}} playback
 * @param {number[]} agents The robots to name, the most important first.
 * @param {number} radius A robot's radius in pixels.
 */
function drawLabels(pen, { x, y, scene }, agents, radius) {
  const { context, theme } = pen;

  /** @type {Set<string>} */
  const takenCells = new Set();
  pen.setFont(labelSize, theme.ink);
  Object.assign(context, { textAlign: "left", strokeStyle: theme.floor, lineWidth: 2.5 });
  context.setLineDash([]);
  let count = 0;
  for (const agent of agents) {
    const name = scene.fleet.names[agent];
    const text = name.length > longestLabel ? `${name.slice(0, longestLabel - 1)}…` : name;
    const { width } = context.measureText(text);
    const left = Math.min(pen.left(x[agent]) + 0.7 * radius + 1, pen.width - width - 2);
    const top = Math.max(pen.top(y[agent]) - 0.7 * radius - labelSize / 2 + 1, labelSize / 2);
    const cells = cellsUnder(left, top, width);
    if (cells.some((cell) => takenCells.has(cell))) continue;
    cells.forEach((cell) => takenCells.add(cell));
    context.strokeText(text, left, top);
    context.fillText(text, left, top);
    count++;
    if (count === mostLabels) return;
  }
}

/**
 * @param {number} left
 * @param {number} top
 * @param {number} width
 * @returns {string[]} The cells that a label touches, and one more, so that two numbers do not read as one.
 */
function cellsUnder(left, top, width) {
  const column = Math.floor(left / labelCell.width);
  const row = Math.floor(top / labelCell.height);
  const cells = [];
  for (let offset = 0; offset <= Math.floor(width / labelCell.width) + 1; offset++) {
    cells.push(`${column + offset},${row}`, `${column + offset},${row + 1}`);
  }

  return cells;
}

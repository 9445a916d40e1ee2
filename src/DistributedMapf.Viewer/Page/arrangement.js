/* exported chooseArrangement */

/**
 * @typedef {object} Size A width and a height in pixels.
 * @property {number} width
 * @property {number} height
 */

/**
 * @typedef {object} Framing What the arrangement needs of the camera.
 * @property {{x: number, y: number}} span The size of the map, in its own units.
 * @property {(width: number, height: number) => number} scaleToFit The pixels to a unit at which the map fits.
 */

/** @typedef {"beside" | "below" | "inside"} Side Inside is where the last row of panes has one too few. */

/**
 * @typedef {object} Arrangement
 * @property {Side} side Where the cards with the details go.
 * @property {number} columns How many panes stand in a row.
 * @property {Size} pane The size of each, with its caption.
 */

/** The sizes in pixels that report.css gives to what surrounds a map. */
const surroundings = { gap: 10, caption: 46, border: 2, margin: 20, sideWidth: 290, sideHeight: 120 };

/** A pane is never smaller than this, if there is room, so that its caption can be read. */
const leastPane = { width: 300, height: 160 };

/**
 * Finds the rows of panes, and the place of the cards, that show the map largest. Each pane then gets the map's own
 * shape, so the map fills it, and the cards get the room that is left.
 * @param {Size} room What the panes and the cards share.
 * @param {number} count How many panes there are.
 * @param {Framing} camera
 * @param {boolean} isNarrow Whether the cards follow below the room, as on a phone.
 * @returns {Arrangement}
 */
function chooseArrangement(room, count, camera, isNarrow) {
  const { gap, sideWidth, sideHeight } = surroundings;
  const options = [];
  for (let columns = count; columns >= 1; columns--) {
    if (isNarrow) {
      options.push(fitPanes(room, count, columns, "below", camera));
      continue;
    }

    options.push(fitPanes({ ...room, width: room.width - sideWidth - gap }, count, columns, "beside", camera));
    options.push(fitPanes({ ...room, height: room.height - sideHeight - gap }, count, columns, "below", camera));
    if (count % columns > 0) options.push(fitPanes(room, count, columns, "inside", camera));
  }

  return options.reduce((best, option) => (option.merit > best.merit ? option : best));
}

/**
 * @param {Size} stage The most that the panes may take.
 * @param {number} count
 * @param {number} columns
 * @param {Side} side
 * @param {Framing} camera
 * @returns {Arrangement & {merit: number}}
 */
function fitPanes(stage, count, columns, side, camera) {
  const { gap, caption, border, margin } = surroundings;
  const rows = Math.ceil(count / columns);
  const cellWidth = (stage.width - gap * (columns - 1)) / columns;
  const cellHeight = (stage.height - gap * (rows - 1)) / rows;
  const scale = camera.scaleToFit(cellWidth - border, cellHeight - border - caption);
  const mapWidth = camera.span.x * scale + margin + border;
  const mapHeight = camera.span.y * scale + margin + border + caption;
  const pane = {
    width: Math.floor(Math.min(cellWidth, Math.max(leastPane.width, mapWidth))),
    height: Math.floor(Math.min(cellHeight, Math.max(leastPane.height, mapHeight))),
  };

  // Panes in one row are easier to compare, and cards beside them easier to read. Each is worth a little size.
  const merit = scale * (rows === 1 ? 1.15 : 1) * (side === "below" ? 1 : 1.15);
  return { side, columns, pane, merit };
}

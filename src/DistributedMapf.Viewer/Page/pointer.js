/** Mouse and touch on a pane: drag to pan, wheel or pinch to zoom, click to select, hover to name. */
function listenToPointer(viewer, pane) {
  const { surface, camera } = pane;
  const [pressed, longestClick] = [new Map(), 4];
  let [travelled, aimedAt] = [0, null];

  function pixelOf({ clientX, clientY }) {
    const { left, top } = surface.getBoundingClientRect();
    return [clientX - left, clientY - top];
  }

  function hover(event) {
    const text = pane.describe(...pixelOf(event));
    Object.assign(page.tip, { textContent: text, hidden: !text });
    Object.assign(page.tip.style, { left: `${Math.min(event.clientX + 14, innerWidth - page.tip.offsetWidth)}px`, top: `${event.clientY + 16}px` });
    surface.style.cursor = pane.agentAt(...pixelOf(event)) === null ? "" : "pointer";
  }

  function drag(event) {
    const [[fromLeft, fromTop], [left, top]] = [pressed.get(event.pointerId), pixelOf(event)];
    const other = [...pressed].find(([id]) => id !== event.pointerId)?.[1];
    pressed.set(event.pointerId, [left, top]);
    travelled += Math.hypot(left - fromLeft, top - fromTop);
    if (other) camera.zoomBy(Math.hypot(left - other[0], top - other[1]) / (Math.hypot(fromLeft - other[0], fromTop - other[1]) || 1), ...other);
    else camera.pan(left - fromLeft, top - fromTop);
    viewer.set(travelled > longestClick ? { follow: false } : {});
  }

  surface.onpointerdown = (event) => {
    if (event.button > 1) return;
    surface.setPointerCapture(event.pointerId);
    travelled = pressed.size ? Infinity : 0;
    pressed.set(event.pointerId, pixelOf(event));
    page.tip.hidden = true;

    // By the time that the button is released, the agent may have driven on.
    aimedAt = pane.agentAt(...pixelOf(event));
  };
  surface.onpointermove = (event) => (pressed.has(event.pointerId) ? drag(event) : hover(event));
  surface.onpointerup = (event) => {
    if (pressed.delete(event.pointerId) && travelled <= longestClick) viewer.set({ agent: aimedAt });
  };
  surface.onpointercancel = (event) => pressed.delete(event.pointerId);
  surface.onpointerleave = () => (page.tip.hidden = true);
  surface.ondblclick = (event) => viewer.zoom(2, ...pixelOf(event));
  surface.addEventListener("wheel", (event) => {
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30);

    // A pinch on a touchpad comes as small turns of the wheel, with Ctrl.
    viewer.zoom(Math.exp(clamp(-pixels * (event.ctrlKey ? 0.01 : 0.002), -0.5, 0.5)), ...pixelOf(event));
  }, { passive: false });
}

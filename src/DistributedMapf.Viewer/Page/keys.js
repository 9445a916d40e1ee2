/** The keyboard, and the help that lists it. */
function listenToKeys(viewer) {
  const { state, scene } = viewer;
  const stride = 80;
  const toggle = (name) => () => viewer.toggle(name);
  const choose = (index) => () => scene.views[index] && viewer.set({ view: scene.views[index] });
  const step = (direction) => (event) => viewer.step(direction * (event.shiftKey ? 10 : 1));
  const bindings = [
    ["Click, drag, wheel", "Select a robot, pan, zoom", {}],
    ["Space", "Play or pause", { " ": () => viewer.togglePlay() }],
    ["← →", "One step; ten with Shift", { arrowleft: step(-1), arrowright: step(1) }],
    ["Home, End", "The start, the end", { home: () => viewer.stopAt(0), end: () => viewer.stopAt(Infinity) }],
    ["[ ]", "Slower, faster", { "[": () => viewer.changeSpeed(-1), "]": () => viewer.changeSpeed(1) }],
    ["+ − 0", "Zoom in, zoom out, fit", { "+": () => viewer.zoom(1.5), "=": () => viewer.zoom(1.5), "-": () => viewer.zoom(1 / 1.5), 0: () => viewer.fit() }],
    ["W A S D", "Pan", { w: () => viewer.pan(0, stride), a: () => viewer.pan(stride, 0), s: () => viewer.pan(0, -stride), d: () => viewer.pan(-stride, 0) }],
    ["N, P, Esc", "The next robot, the previous one, none", { n: () => viewer.selectNext(1), p: () => viewer.selectNext(-1), escape: () => viewer.set({ agent: null, event: null }) }],
    ["/", "Find a robot by name", { "/": () => page.find.select() }],
    ["F", "Follow the robot", { f: toggle("follow") }],
    ["J, K", "The next fault or change, the previous one", { j: () => viewer.jumpToNext(1), k: () => viewer.jumpToNext(-1) }],
    ["1 to 5", "Choose a view", { 1: choose(0), 2: choose(1), 3: choose(2), 4: choose(3), 5: choose(4) }],
    ["R, G, L, C", "Routes, goals, numbers, colour by state", { r: toggle("routes"), g: toggle("goals"), l: toggle("numbers"), c: toggle("states") }],
    ["H", "Heat map: traffic, waiting, none", { h: () => viewer.set({ heat: { null: "traffic", traffic: "waiting", waiting: null }[state.heat] }) }],
    ["?", "This help", { "?": () => page.help.showModal() }],
  ];
  page.keys.append(...bindings.flatMap(([keys, meaning]) => [make("dt", {}, keys), make("dd", {}, meaning)]));
  const actions = new Map(bindings.flatMap(([, , keys]) => Object.entries(keys)));

  document.onkeydown = (event) => {
    const { target, key } = event;

    // Some keyboards need Alt or AltGr for a bracket.
    const isShortcut = event.metaKey || ((event.ctrlKey || event.altKey) && !"[]".includes(key));
    const isTaken = page.help.open || target === page.find || (key === " " && target.matches("button, select"));
    if (isShortcut || isTaken || !actions.has(key.toLowerCase())) return;
    event.preventDefault();
    actions.get(key.toLowerCase())(event);
  };

  // After a click, Space should still play and pause, and not press that button again.
  document.onclick = (event) => {
    if (event.detail > 0) event.target.closest("button")?.blur();
  };
}

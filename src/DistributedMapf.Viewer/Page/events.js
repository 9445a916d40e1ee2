/** A list of faults, of switched pairs or of detours. A click on one jumps to its time and place. */
class EventList {
  static longest = 1000;

  constructor(viewer, section, title, events, describe) {
    this.buttons = new Map(events.slice(0, EventList.longest).map((event) =>
      [event, make("button", { onclick: () => viewer.jumpTo(event) }, make("b", { title: viewer.scene.timeWord }, number(event.time)), describe(event))]));
    const count = events.length > EventList.longest ? `the first ${number(EventList.longest)} of ${number(events.length)}` : number(events.length);
    section.append(make("h2", {}, title, faint(count)), make("ol", {}, ...[...this.buttons.values()].map((button) => make("li", {}, button))));
    section.hidden = !events.length;
  }

  static ofFaults(viewer) {
    return new EventList(viewer, page.faults, "Faults", viewer.scene.faults, ({ message }) => message);
  }

  static ofSwitches(viewer) {
    const { switches, fleet, ground } = viewer.scene;
    return new EventList(viewer, page.switches, "Switches of order", switches,
      ({ agents: [ahead, behind], point }) => `robot ${fleet.names[ahead]} before ${fleet.names[behind]} at ${ground.nameOf(point)}`);
  }

  static ofDetours(viewer) {
    const { detours, fleet, ground } = viewer.scene;
    return new EventList(viewer, page.detours, "Changes of route", detours,
      ({ agents: [agent], point }) => `robot ${fleet.names[agent]} turns off at ${ground.nameOf(point)}`);
  }

  update({ event }, changed) {
    if (!changed("event")) return;
    this.current?.removeAttribute("aria-current");
    this.current = this.buttons.get(event);
    this.current?.setAttribute("aria-current", "true");
    this.current?.scrollIntoView({ block: "nearest" });
  }
}

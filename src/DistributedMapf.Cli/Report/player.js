/** The controls. A link that ends in #timing=1&step=40 opens paused at that moment. */
class Player {
  constructor(data) {
    this.page = Object.fromEntries([...document.querySelectorAll("[id]")].map((element) => [element.id, element]));
    this.floor = new Floor(this.page.floor, data);
    this.timings = data.timings.map((timing) => new Timing(timing, data.agents));
    document.title = this.page.title.textContent = `${data.title} · DistributedMapf`;
    showFigures(this.page.figures, data);
    this.addControls();

    const link = new URLSearchParams(location.hash.slice(1));
    this.time = Number(link.get("step")) || 0;
    this.floor.fit();
    this.choose(this.timings[link.get("timing")] ?? this.timings[0]);
    this.setPlaying(!link.has("step") && !matchMedia("(prefers-reduced-motion: reduce)").matches);
  }

  addControls() {
    const { page } = this;
    for (const timing of this.timings) {
      timing.button = page.timings.appendChild(document.createElement("button"));
      timing.button.textContent = `${timing.name}: mean arrival ${timing.meanArrival.toFixed(1)}`;
      timing.button.onclick = () => this.choose(timing);
    }
    page.play.onclick = () => this.setPlaying(!this.playing);
    page.time.oninput = () => this.stopAt(page.time.valueAsNumber);
    const keys = {
      " ": () => this.setPlaying(!this.playing),
      ArrowLeft: () => this.stopAt(Math.ceil(this.time) - 1),
      ArrowRight: () => this.stopAt(Math.floor(this.time) + 1),
    };
    document.onkeydown = (event) => {
      if (!keys[event.key] || event.target === page.speed || (event.key === " " && event.target.matches("button"))) return;
      event.preventDefault();
      keys[event.key]();
    };
    const refit = () => {
      this.floor.fit();
      this.show(this.time);
    };
    new ResizeObserver(refit).observe(page.floor);
    matchMedia("(prefers-color-scheme: dark)").onchange = refit;
  }

  choose(timing) {
    this.timing = timing;
    for (const other of this.timings) other.button.setAttribute("aria-pressed", other === timing);
    this.page.time.max = timing.end;
    this.page.hint.textContent = `Squares are goals.${timing.delayed.size ? " Outlined agents are the ones that run late." : ""} Space plays and pauses; the arrow keys step.`;
    this.show(this.time);
  }

  stopAt(time) {
    this.setPlaying(false);
    this.show(time);
  }

  setPlaying(playing) {
    this.playing = playing;
    this.page.play.textContent = playing ? "Pause" : "Play";
    cancelAnimationFrame(this.frame);
    if (!playing) return;
    if (this.time >= this.timing.end) this.time = 0;
    const advance = (before) => (now) => {
      this.show(this.time + ((now - (before ?? now)) / 1000) * this.page.speed.value);
      if (this.time >= this.timing.end) this.setPlaying(false);
      else this.frame = requestAnimationFrame(advance(now));
    };
    this.frame = requestAnimationFrame(advance());
  }

  show(time) {
    const { timing } = this;
    this.page.time.value = this.time = Math.min(Math.max(time, 0), timing.end);
    const arrived = timing.agents.filter((_, agent) => timing.hasArrived(agent, this.time)).length;
    this.page.clock.textContent = `step ${Math.floor(this.time)} of ${timing.end}, ${arrived} of ${timing.agents.length} arrived`;
    this.floor.draw(timing, this.time);
  }
}

new Player(JSON.parse(document.getElementById("data").textContent));

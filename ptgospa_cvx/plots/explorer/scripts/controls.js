// What the slider, the buttons and the keys do.

const FRAME = Math.min(Math.max(10_000 / STEPS, 40), 700) // milliseconds

let timer

function draw() {
  const step = now(), links = rows(view.links, step, step), switches = ownSwitches(step, step)
  const present = shownStates(step), costs = trackCosts(step), differing = differingTracks(step)
  const listed = costs.slice(0, LISTED.length).map((each) => each.track)
  follow(step)
  drawTrails(step)
  drawStates(present, links, costs)
  const lines = drawLinks(links.filter((link) => concerns(link.truth, link.estimate)))
  drawLabels(present, lines, new Set([...listed, ...differing]))
  fill(sources.switches, present.filter((state) => switches.some((s) => s.truth == state.track)))
  fill(sources.differing, present.filter((state) => differing.has(state.track)))
  describe(step, costs, switches, [...differing].filter((each) => picked === null || group.has(each)))
  plots.cursor.location = data.first + step
}

// After a change of method or of track: its partners, its terms over time, and its list.
function choose() {
  view = data.views[Number(ui.relaxed.checked)]
  picked = ui.pick.value === "" ? null : Number(ui.pick.value)
  // Its partners under either method, so that a flip shows the same tracks.
  const all = picked === null ? [] : data.views.flatMap((each) => rows(each.links))
  const links = all.filter((link) => concerns(link.truth, link.estimate))
  group = new Set([picked, ...links.flatMap((link) => [link.truth, link.estimate])])
  // Each layer of the stack holds its term and those before it. The last step needs a right edge.
  const layers = data.terms.map(() => new Float64Array(STEPS + 1))
  for (const {step, term, amount} of ownCharges()) {
    for (const layer of layers.slice(term)) layer[step] += amount
  }
  totals = layers.at(-1)
  const edge = totals.map((_, step) => data.first + step - 0.5)
  sources.terms.data = {edge, ...Object.fromEntries(data.terms.map((t, n) => [t, layers[n]]))}
  const options = view.ranking.map(([track, text]) => new Option(text, track, false, track === picked))
  ui.pick.replaceChildren(new Option("all tracks", ""), ...options)
  const differing = [...new Set(ownDifferences())].map((step) => data.first + step)
  fill(sources.strips, differing.map((middle) => ({x0: middle - 0.5, x1: middle + 0.5})))
  ui.differ.disabled = differing.length == 0
  ui.switch.disabled = ownSwitches().length == 0
  draw()
}

function go(step) {
  ui.slider.value = step // The slider keeps it within its ends.
  draw()
}

const worst = () => totals.reduce((best, total, step) => (total > totals[best] ? step : best), 0)
const next = (steps) => steps.find((step) => step > now()) ?? steps[0]

// Goes to a step, and to the picked track if a zoom has left that out of view.
function jump(step) {
  go(step)
  const own = shownStates(now()).filter((state) => state.track === picked)
  if (!own.every(inView)) bringIntoView(own)
}

// A picked track is shown at its worst step, or at its first if it costs nothing.
function pick() {
  choose()
  if (picked === null) return
  jump(totals[worst()] > 0 ? worst() : data.states.step[data.states.track.indexOf(picked)])
}

// From the list of the present step, so the step stays. A second click lets the track go.
function pickListed({currentTarget: {value}}) {
  ui.pick.value = ui.pick.value === value ? "" : value
  choose()
  jump(now())
}

function nextDifference() {
  go(next(ownDifferences()))
  const differing = differingTracks(now())
  bringIntoView(shownStates(now()).filter((state) => differing.has(state.track)))
}

function play() {
  ui.play.textContent = timer ? "Play" : "Pause"
  if (!timer && now() == STEPS - 1) go(0)
  const advance = () => (now() < STEPS - 1 ? go(now() + 1) : play())
  timer = timer ? clearInterval(timer) : setInterval(advance, FRAME)
}

ui.slider.oninput = draw
ui.method.onchange = choose
ui.pick.onchange = pick
ui.play.onclick = play
ui.worst.onclick = () => jump(worst())
ui.switch.onclick = () => jump(next(ownSwitches().map((each) => each.step)))
ui.differ.onclick = nextDifference
for (const button of LISTED) button.onclick = pickListed
plots.scene.on_event("reset", () => frame(whole))
plots.timeline.on_event("tap", (event) => go(Math.round(event.x) - data.first))
document.onkeydown = (event) => {
  const move = {ArrowLeft: -1, ArrowRight: 1}[event.key]
  if (!move || event.altKey || event.metaKey) return
  event.preventDefault()
  go(now() + move)
}
choose()

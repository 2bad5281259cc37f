// Fills the plots' sources from the tables in `data`, for the step and the track that are chosen.
// Bokeh runs this once, with `data`, `sources` and `plots` from page.py. Steps count from 0.

const STEPS = data.moments.length
const TRAIL = data.onLine ? 50 : 25 // steps
const NAMED = 24 // Up to this many states, each has its id beside it.
const FRAME = Math.min(Math.max(10_000 / STEPS, 40), 700) // milliseconds
const ANGLES = Array.from({length: 48}, (_, n) => (n * Math.PI) / 24)
const CIRCLE = ANGLES.map((angle) => [Math.cos(angle), Math.sin(angle)])
const SQUARE = [[1, 1], [-1, 1], [-1, -1], [1, -1]]

const ui = Object.fromEntries([...document.querySelectorAll("[id]")].map((each) => [each.id, each]))

let view, picked, group, totals, timer

const now = () => ui.slider.valueAsNumber
const isTruth = (track) => track < data.truths
const name = (track) => `${isTruth(track) ? "truth" : "estimate"} ${data.ids[track]}`
const number = (value) => (value >= 1e6 && value < 1e15 ? value.toFixed() : +value.toPrecision(6))
const concerns = (...tracks) => picked === null || tracks.includes(picked)
const sum = (charges) => charges.reduce((total, charge) => total + charge.amount, 0)
const shown = (row) => picked === null || group.has(data.states.track[row])
const opacity = (row) => 0.25 + 0.75 * data.states.existence[row]

// The numbers of a table's rows from step `first` to `last`, found by bisection.
function between(table, first = 0, last = STEPS) {
  const found = []
  let row = 0
  for (let jump = 2 ** 24; jump >= 1; jump /= 2) if (table.step[row + jump - 1] < first) row += jump
  while (table.step[row] <= last) found.push(row++)
  return found
}

// Those rows as objects.
function rows(table, first, last) {
  const columns = Object.keys(table)
  return between(table, first, last).map((row) => {
    const each = {row}
    for (const column of columns) each[column] = table[column][row]
    return each
  })
}

function fill(source, found) {
  if (!found.length && !source.get_length()) return // Bokeh's work is much the same for no rows.
  const columns = Object.keys(source.data).map((key) => [key, found.map((row) => row[key])])
  source.data = Object.fromEntries(columns)
}

const ownCharges = (first, last) =>
  rows(view.charges, first, last).filter((each) => concerns(each.truth, each.estimate))
const ownSwitches = (first, last) =>
  rows(view.switches, first, last).filter((each) => concerns(each.truth, each.before, each.after))

// A trail is cut where its colour changes. A picked track and its partners leave whole trails.
function drawTrails(step) {
  const {x, y, before, track} = data.states, trails = [], ending = new Map()
  for (const row of between(data.states, picked === null ? step - TRAIL : 0, step).filter(shown)) {
    const last = before[row], colour = data.colours[view.kinds[row]]
    if (last < 0) continue
    let trail = ending.get(last)
    if (trail?.colour != colour) {
      const width = isTruth(track[row]) ? 3.5 : 1.5
      trails.push((trail = {xs: [x[last]], ys: [y[last]], colour, width, alpha: opacity(row) / 2}))
    }
    trail.xs.push(x[row])
    trail.ys.push(y[row])
    ending.set(row, trail)
  }
  fill(sources.trails, trails)
  if (data.onLine && STEPS > TRAIL) {
    const left = data.first + Math.max(step - TRAIL, 0) // Against time, the axis moves along.
    sources.frame.data = {...sources.frame.data, x: [left, left + TRAIL]}
  }
}

function drawStates(step, present, links) {
  const costs = new Map(), tips = new Map(present.map((state) => [state.row, []]))
  for (const {truth, estimate, amount} of rows(view.charges, step, step)) {
    for (const track of [truth, estimate]) costs.set(track, (costs.get(track) ?? 0) + amount)
  }
  for (const {a, b, truth, estimate, distance, weight} of links) {
    const how = isNaN(distance) ? "not within c" : `distance ${number(distance)}`
    const share = weight < 1 ? `, weight ${number(weight)}` : ""
    tips.get(a)?.push(`with ${name(estimate)}: ${how}${share}`)
    tips.get(b)?.push(`with ${name(truth)}: ${how}${share}`)
  }
  for (const state of present) {
    const {track, row, existence} = state, kind = view.kinds[row], alpha = opacity(row)
    const status = data.kinds[kind].replace(/ (truth|estimate)$/, "")
    const figures = `existence ${number(existence)}, cost ${number(costs.get(track) ?? 0)}`
    state.tip = [`${name(track)}: ${status}`, ...tips.get(row), figures].join("\n")
    state.text = data.ids[track]
    Object.assign(state, {alpha, colour: data.colours[kind], width: status == "matched" ? 1 : 2})
    if (isTruth(track)) Object.assign(state, {size: 12, fill: 0, dash: "solid", lift: -13})
    else Object.assign(state, {size: 6, fill: alpha, dash: "dashed", lift: 13})
  }
  fill(sources.states, present)
  fill(sources.boxes, present.filter((state) => !isNaN(state.left)))
  const outline = ({x, y, ux, uy, vx, vy, cuboid, colour, alpha}) => ({
    xs: (cuboid ? SQUARE : CIRCLE).map(([u, v]) => x + u * ux + v * vx),
    ys: (cuboid ? SQUARE : CIRCLE).map(([u, v]) => y + u * uy + v * vy),
    colour, alpha, width: 1,
  })
  fill(sources.outlines, present.filter((state) => !isNaN(state.ux)).map(outline))
}

function drawLinksAndLabels(links, present) {
  const {x, y} = data.states
  const line = ({a, b, weight, distance}) => ({
    x0: x[a], y0: y[a], x1: x[b], y1: y[b],
    x: (x[a] + x[b]) / 2,
    y: (y[a] + y[b]) / 2,
    colour: weight < 1 ? data.colours.at(-1) : "#222222",
    alpha: isNaN(distance) ? 0.45 : 1,
    dash: isNaN(distance) ? "dotted" : "solid",
    width: 0.5 + 1.5 * weight,
    text: `${number(weight)}`, lift: 0, weight,
  })
  const lines = links.map(line), names = present.length <= NAMED ? present : []
  fill(sources.links, lines)
  fill(sources.labels, [...names, ...lines.filter((each) => each.weight < 1)])
}

function describe(step, links, switches) {
  const charges = ownCharges(step, step), whose = picked === null ? "" : ` of ${name(picked)}`
  const terms = data.terms.map((term, n) => [term, sum(charges.filter((each) => each.term == n))])
  const list = (heading, lines) => (lines.length ? ["", heading, ...lines] : [])
  const share = (link) => `${name(link.truth)}, ${name(link.estimate)}: ${number(link.weight)}`
  ui.readout.textContent = [
    data.moments[step],
    ...list(`Cost${whose}: ${number(totals[step])}`, terms.map(([t, n]) => `    ${t} ${number(n)}`)),
    ...list("Switches", switches.map((each) => each.text)),
    ...list("Fractional weights", links.filter((link) => link.weight < 1).map(share)),
  ].join("\n")
}

function draw() {
  const step = now(), links = rows(view.links, step, step), switches = ownSwitches(step, step)
  const present = rows(data.states, step, step).filter((state) => shown(state.row))
  const own = links.filter((link) => concerns(link.truth, link.estimate))
  drawTrails(step)
  drawStates(step, present, links)
  drawLinksAndLabels(own, present)
  fill(sources.switches, present.filter((state) => switches.some((s) => s.truth == state.track)))
  describe(step, own, switches)
  plots.cursor.location = data.first + step
}

// After a change of method or of track: its partners, its terms over time, and its list.
function choose() {
  view = data.views[Number(ui.relaxed.checked)]
  picked = ui.pick.value === "" ? null : Number(ui.pick.value)
  const links = picked === null ? [] : rows(view.links).filter((l) => concerns(l.truth, l.estimate))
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
  ui.switch.disabled = ownSwitches().length == 0
  draw()
}

function go(step) {
  ui.slider.value = step // The slider keeps it within its ends.
  draw()
}

const worst = () => totals.reduce((best, total, step) => (total > totals[best] ? step : best), 0)
const next = (steps) => go(steps.find((step) => step > now()) ?? steps[0])

// A picked track is shown at its worst step, or at its first if it costs nothing.
function pick() {
  choose()
  if (picked === null) return
  go(totals[worst()] > 0 ? worst() : data.states.step[data.states.track.indexOf(picked)])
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
ui.worst.onclick = () => go(worst())
ui.switch.onclick = () => next(ownSwitches().map((each) => each.step))
ui.differ.onclick = () => next(data.differing)
ui.differ.disabled = data.differing.length == 0
plots.timeline.on_event("tap", (event) => go(Math.round(event.x) - data.first))
document.onkeydown = (event) => {
  const move = {ArrowLeft: -1, ArrowRight: 1}[event.key]
  if (!move || event.altKey || event.metaKey) return
  event.preventDefault()
  go(now() + move)
}
choose()

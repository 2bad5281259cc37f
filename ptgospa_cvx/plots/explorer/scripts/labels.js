// Writes ids and fractional weights beside their marks, where they cover no other label.

const CROWD = 24 // With more states than this, only some have their ids until one looks closer.
const MOST_LABELS = 150
const LINE = 14, RADIUS = 7 // pixels: the height of a label, and the room that a mark takes

const ruler = document.createElement("canvas").getContext("2d")
ruler.font = data.font

let wanted = {states: [], weights: [], urgent: new Set()}

const overlap = (a, b) => a.x0 < b.x1 && b.x0 < a.x1 && a.y0 < b.y1 && b.y0 < a.y1

// `urgent` has the tracks that are named even in a crowd, and before the others.
function drawLabels(states, lines, urgent) {
  wanted = {states, weights: lines.filter((line) => line.weight < 1), urgent}
  placeLabels()
}

// What is to be labelled, the most important first. `lifts` are the lines that a label may take,
// counted down from its mark: a truth's id goes above, an estimate's below, and a weight level.
function labelsInView() {
  const {states, weights, urgent} = wanted
  const everyone = states.length <= CROWD || isZoomed()
  const rank = ({track}) => (track === picked ? 2 : Number(picked !== null || urgent.has(track)))
  const named = states.filter((state) => (everyone || rank(state)) && inView(state))
  named.sort((a, b) => rank(b) - rank(a) || b.cost - a.cost)
  const label = ({x, y, colour}, text, lifts) => ({x, y, colour, text, lifts})
  const weight = (line) => label(line, `${number(line.weight)}`, [0, -1, 1, -2, 2])
  const id = (state) => {
    const side = isTruth(state.track) ? -1 : 1, lines = rank(state) ? [1, 2, 3, 4] : [1, 2]
    return label(state, data.ids[state.track], lines.map((each) => side * each))
  }
  return [...weights.filter(inView).map(weight), ...named.map(id)].slice(0, MOST_LABELS)
}

// The rectangles that a label may take inside the plot, the nearest to its mark first.
function places(label) {
  const [x, y] = pixel(label), width = ruler.measureText(label.text).width
  const place = (dx, dy) => ({
    dx, dy, x0: x + dx - 2, x1: x + dx + width + 2, y0: y + dy - LINE / 2, y1: y + dy + LINE / 2,
  })
  const {inner_width, inner_height} = plots.scene
  const inside = ({x0, x1, y0, y1}) => x0 >= 0 && y0 >= 0 && x1 <= inner_width && y1 <= inner_height
  const atLift = (lift) => {
    const gap = lift ? RADIUS - 2 : RADIUS + 4, shifts = [gap, -gap - width, -width / 2]
    return shifts.slice(0, lift ? 3 : 2).map((dx) => place(dx, lift * (LINE + 1))).filter(inside)
  }
  const own = label.lifts.flatMap(atLift)
  return own.length ? own : label.lifts.flatMap((lift) => atLift(-lift)) // At the plot's edge.
}

// Each label takes its first free place, preferably one that hides no mark, or else is left out.
function placeLabels() {
  const labels = labelsInView(), placed = []
  const marks = labels.map(pixel).map(([x, y]) => (
    {x0: x - RADIUS, x1: x + RADIUS, y0: y - RADIUS, y1: y + RADIUS}
  ))
  const clearOf = (others) => (place) => !others.some((other) => overlap(place, other))
  for (const label of labels) {
    const free = places(label).filter(clearOf(placed)), best = free.find(clearOf(marks)) ?? free[0]
    if (best) placed.push({...label, ...best})
  }
  fill(sources.labels, placed)
  fill(sources.leaders, placed.filter(({dy}) => Math.abs(dy) > 2 * LINE).map(leader))
}

// A thin line from a mark to its label, if that is not next to it.
function leader(label) {
  const [toX, toY] = pointAt((label.x0 + label.x1) / 2, label.dy < 0 ? label.y1 : label.y0)
  return {...label, toX, toY}
}

// A zoom changes several properties at once, and Bokeh may be painting then.
let queued = false
function placeLabelsSoon() {
  if (queued) return
  queued = true
  queueMicrotask(() => {
    queued = false
    placeLabels()
  })
}

const {inner_width, inner_height} = plots.scene.properties
for (const each of [...RANGES, inner_width, inner_height]) each.change.connect(placeLabelsSoon)

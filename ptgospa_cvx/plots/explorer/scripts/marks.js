// Fills the sources of the scene: trails, states and the links between them.

const TRAIL = data.onLine ? 50 : 25 // steps
const ANGLES = Array.from({length: 48}, (_, n) => (n * Math.PI) / 24)
const CIRCLE = ANGLES.map((angle) => [Math.cos(angle), Math.sin(angle)])
const SQUARE = [[1, 1], [-1, 1], [-1, -1], [1, -1]]

const opacity = (row) => 0.25 + 0.75 * data.states.existence[row]

function fill(source, found) {
  if (!found.length && !source.get_length()) return // Bokeh's work is much the same for no rows.
  const columns = Object.keys(source.data).map((key) => [key, found.map((row) => row[key])])
  source.data = Object.fromEntries(columns)
}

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
}

function drawStates(present, links, costs) {
  const tips = new Map(present.map((state) => [state.row, []]))
  const costOf = new Map(costs.map(({track, cost}) => [track, cost]))
  for (const {a, b, truth, estimate, distance, weight} of links) {
    const how = isNaN(distance) ? "not within c" : `distance ${number(distance)}`
    const share = weight < 1 ? `, weight ${number(weight)}` : ""
    tips.get(a)?.push(`with ${name(estimate)}: ${how}${share}`)
    tips.get(b)?.push(`with ${name(truth)}: ${how}${share}`)
  }
  for (const state of present) {
    const {track, row, existence} = state, kind = view.kinds[row], alpha = opacity(row)
    const status = data.kinds[kind].replace(/ (truth|estimate)$/, "")
    state.cost = costOf.get(track) ?? 0
    const figures = `existence ${number(existence)}, cost ${number(state.cost)}`
    state.tip = [`${name(track)}: ${status}`, ...tips.get(row), figures].join("\n")
    Object.assign(state, {alpha, colour: data.colours[kind], width: status == "matched" ? 1 : 2})
    if (isTruth(track)) Object.assign(state, {size: 12, fill: 0, dash: "solid"})
    else Object.assign(state, {size: 6, fill: alpha, dash: "dashed"})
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

// Returns the lines, each with its middle and its weight.
function drawLinks(links) {
  const {x, y} = data.states
  const line = ({a, b, weight, distance}) => ({
    x0: x[a], y0: y[a], x1: x[b], y1: y[b],
    x: (x[a] + x[b]) / 2,
    y: (y[a] + y[b]) / 2,
    colour: weight < 1 ? data.colours.at(-1) : "#222222",
    alpha: isNaN(distance) ? 0.45 : 1,
    dash: isNaN(distance) ? "dotted" : "solid",
    width: 0.5 + 1.5 * weight,
    weight,
  })
  const lines = links.map(line)
  fill(sources.links, lines)
  return lines
}

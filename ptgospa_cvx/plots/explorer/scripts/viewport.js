// Which part of the scene is in view. The axes fit themselves to the two corners in `sources.frame`.

const RANGES = [plots.scene.x_range, plots.scene.y_range]
const MARGIN = 0.05 // Around the states that are brought into view, as a share of the whole scene.

let whole = {x: [...sources.frame.data.x], y: [...sources.frame.data.y]}

// A point's place in the plot, in pixels from its top left corner.
function pixel({x, y}) {
  const [across, up] = RANGES
  return [
    (plots.scene.inner_width * (x - across.start)) / (across.end - across.start),
    (plots.scene.inner_height * (y - up.end)) / (up.start - up.end),
  ]
}

function pointAt(left, top) {
  const [across, up] = RANGES
  return [
    across.start + (left * (across.end - across.start)) / plots.scene.inner_width,
    up.end + (top * (up.start - up.end)) / plots.scene.inner_height,
  ]
}

function inView({x, y}) {
  const within = (value, {start, end}) => (value - start) * (end - value) >= 0
  return within(x, RANGES[0]) && within(y, RANGES[1])
}

const isZoomed = () => ![0, 1].every((n) => inView({x: whole.x[n], y: whole.y[n]}))

function frame(corners) {
  for (const range of RANGES) range.reset() // After a pan or a zoom, they would no longer follow.
  sources.frame.data = {...corners}
}

// Against time, the axis moves along.
function follow(step) {
  if (!data.onLine || STEPS <= TRAIL) return
  const left = data.first + Math.max(step - TRAIL, 0)
  whole = {...whole, x: [left, left + TRAIL]}
  sources.frame.data = {...whole}
}

// Zooms to these states. Against time, the whole plot shows them best.
function bringIntoView(states) {
  if (data.onLine || !states.length) return frame(whole)
  const ends = (axis) => {
    const values = states.map((state) => state[axis]).sort((a, b) => a - b)
    const margin = MARGIN * (whole[axis][1] - whole[axis][0])
    return [values[0] - margin, values.at(-1) + margin]
  }
  frame({x: ends("x"), y: ends("y")})
}

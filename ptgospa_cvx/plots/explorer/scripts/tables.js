// Looks things up in the tables of `data`, for the method and the track that are chosen.
// page.py joins these files into one function, which Bokeh runs once with `data`, `sources` and
// `plots`. Steps count from 0.

const STEPS = data.moments.length

const ui = Object.fromEntries([...document.querySelectorAll("[id]")].map((each) => [each.id, each]))

// The method's tables; the picked track or null; it and its partners; their cost at each step.
let view, picked, group, totals

const now = () => ui.slider.valueAsNumber
const isTruth = (track) => track < data.truths
const name = (track) => `${isTruth(track) ? "truth" : "estimate"} ${data.ids[track]}`
const number = (value) => (value >= 1e6 && value < 1e15 ? value.toFixed() : +value.toPrecision(6))
const concerns = (...tracks) => picked === null || tracks.includes(picked)
const shown = (row) => picked === null || group.has(data.states.track[row])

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

const ownCharges = (first, last) =>
  rows(view.charges, first, last).filter((each) => concerns(each.truth, each.estimate))
const ownSwitches = (first, last) =>
  rows(view.switches, first, last).filter((each) => concerns(each.truth, each.before, each.after))
const ownDifferences = () =>
  rows(data.differences).filter((each) => concerns(each.track)).map((each) => each.step)
const shownStates = (step) => rows(data.states, step, step).filter((state) => shown(state.row))
const differingTracks = (step) =>
  new Set(rows(data.differences, step, step).map((each) => each.track))

// The tracks that cost anything at a step, the costliest first, each with its cost and its terms.
// As in a result's tables, the cost of a pair falls in full on both of its tracks.
function trackCosts(step) {
  const costs = new Map()
  for (const {truth, estimate, term, amount} of rows(view.charges, step, step)) {
    for (const track of [truth, estimate].filter((each) => each >= 0)) {
      if (!costs.has(track)) costs.set(track, {track, cost: 0, terms: data.terms.map(() => 0)})
      costs.get(track).cost += amount
      costs.get(track).terms[term] += amount
    }
  }
  return [...costs.values()].sort((a, b) => b.cost - a.cost || a.track - b.track)
}

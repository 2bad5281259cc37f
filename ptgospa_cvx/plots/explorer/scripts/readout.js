// Puts the present step into words, beside the plots. Ids only ever go in as `textContent`.

const LISTED = [...ui.costliest.querySelectorAll("button")]

const termText = (amount, term) => `${data.terms[term]} ${number(amount)}`

function section(element, lines) {
  element.hidden = lines.length == 0
  element.lastElementChild.textContent = lines.join("\n")
}

function describeCost(step) {
  const terms = data.terms.map(() => 0), whose = picked === null ? "" : ` of ${name(picked)}`
  for (const {term, amount} of ownCharges(step, step)) terms[term] += amount
  ui.moment.textContent = data.moments[step]
  ui.cost.textContent = `Cost${whose}: ${number(totals[step])}`
  terms.forEach((amount, term) => (ui.terms.children[term].textContent = termText(amount, term)))
}

// The buttons are kept from step to step, so that a click or the focus outlasts a redraw.
function listCostliest(costs) {
  ui.costliest.hidden = costs.length == 0
  ui.among.textContent = costs.length > LISTED.length ? `(${LISTED.length} of ${costs.length})` : ""
  LISTED.forEach((button, n) => {
    button.hidden = n >= costs.length
    if (button.hidden) return
    const {track, cost, terms} = costs[n], [who, total, kinds] = button.children
    button.value = track
    button.ariaPressed = track === picked
    who.textContent = name(track)
    total.textContent = number(cost)
    kinds.textContent = terms.map(termText).filter((_, term) => terms[term] > 0).join(", ")
  })
}

// A pair keeps its weight while its tracks are absent, and there is then no line to write it on.
function fractionalWeights(step) {
  const pairs = rows(view.fractions, 0, step)
    .filter((pair) => pair.last >= step && concerns(pair.truth, pair.estimate))
  if (!pairs.length) return []
  const present = new Set(between(data.states, step, step).map((row) => data.states.track[row]))
  const absent = ({truth, estimate}) => !present.has(truth) + 2 * !present.has(estimate)
  const notes = ["", " (truth absent)", " (estimate absent)", " (both absent)"]
  pairs.sort((a, b) => absent(a) - absent(b) || a.truth - b.truth || a.estimate - b.estimate)
  return pairs.map((pair) =>
    `${name(pair.truth)}, ${name(pair.estimate)}: ${number(pair.weight)}${notes[absent(pair)]}`)
}

function describe(step, costs, switches, differing) {
  describeCost(step)
  listCostliest(costs)
  section(ui.fractions, fractionalWeights(step))
  section(ui.switches, switches.map((each) => each.text))
  section(ui.differing, differing.length ? [differing.map(name).join(", ")] : [])
}

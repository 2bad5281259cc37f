"""A user of the explorer's page."""

import re

_MODEL = "Bokeh.documents[0].get_model_by_name"


class Visitor:
    def __init__(self, page):
        self.page = page
        page.locator("#readout", has_text="Step").wait_for()

    @property
    def lines(self):
        return [line.strip() for line in self.page.locator("#readout").inner_text().splitlines()]

    @property
    def costliest(self):
        """Each listed track with its cost, and its terms by name."""
        listed = {}
        for text in self.page.locator("#costliest button:visible").all_inner_texts():
            track, cost, terms = text.splitlines()
            terms = {term: float(amount) for term, amount in map(str.split, terms.split(", "))}
            listed[track] = float(cost), terms
        return listed

    @property
    def step(self):
        return int(re.search(r"Step (-?\d+)", "\n".join(self.lines))[1])

    def click(self, name):
        self.page.get_by_role("button", name=name).click()
        return self.step

    def go(self, index):
        self.page.get_by_role("slider").fill(str(index))

    def pick(self, track):
        line = self.page.locator("option", has_text=re.compile(f"^{track}:")).inner_text()
        self.page.get_by_label("worst first").select_option(label=line)

    def settle(self):
        """Wait for Bokeh to paint, and to paint again what that has changed."""
        for _ in range(3):
            self.page.evaluate(
                "new Promise((done) => requestAnimationFrame(() => setTimeout(done)))"
            )

    def zoom(self, x, y, turns):
        self.page.mouse.move(*self.pixel("scene", x, y), steps=2)
        for _ in range(turns):
            self.page.mouse.wheel(0, -150)
            self.settle()

    def model(self, name, expression):
        self.settle()
        return self.page.evaluate(f"{_MODEL}('{name}').{expression}")

    def sees(self, x, y):
        ends = [[self.model("scene", f"{a}_range.{e}") for e in ("start", "end")] for a in "xy"]
        return all(min(own) < value < max(own) for value, own in zip((x, y), ends, strict=True))

    def labels(self):
        """Each label's text and rectangle in pixels, measured with Bokeh's own scales and font."""
        self.settle()
        return self.page.evaluate(
            f"""() => {{
                const plot = {_MODEL}('scene'), source = {_MODEL}('labels')
                const {{x_scale, y_scale}} = Bokeh.index.get_one(plot).frame
                const {{glyph}} = plot.renderers.find((each) => each.data_source === source)
                const pen = document.createElement("canvas").getContext("2d"), d = source.data
                pen.font = `${{glyph.text_font_size.value}} ${{glyph.text_font.value}}`
                return d.text.map((text, n) => {{
                    const x = x_scale.compute(d.x[n]) + d.dx[n]
                    const y = y_scale.compute(d.y[n]) + d.dy[n]
                    return [text, [x, y - 6, x + pen.measureText(text).width, y + 6]]
                }})
            }}"""
        )

    def drawn(self, source, column):
        return self.page.evaluate(f"[...{_MODEL}('{source}').data.{column}]")

    def pixel(self, plot, x, y):
        return self.page.evaluate(
            f"""async ([x, y]) => {{
                await new Promise((done) => requestAnimationFrame(() => setTimeout(done)))
                const view = Bokeh.index.get_one({_MODEL}('{plot}'))
                const {{left, top}} = view.el.getBoundingClientRect(), frame = view.frame
                return [left + frame.x_scale.compute(x), top + frame.y_scale.compute(y)]
            }}""",
            [x, y],
        )

    def hover(self, x, y, expected):
        self.page.mouse.move(*self.pixel("scene", x, y), steps=2)
        return self.page.get_by_text(expected).inner_text().splitlines()

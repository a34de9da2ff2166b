"""Runs a report in headless Chromium, with a script of the test's own at its end."""

import html
import json
import re
import subprocess
from pathlib import Path

HELPERS = """
const text = (id) => document.getElementById(id).innerText;
const rows = (id) => [...document.getElementById(id).rows]
    .map((row) => [...row.cells].map((cell) => cell.textContent));
const press = (name) => [...document.querySelectorAll("button")]
    .find((button) => button.textContent === name).click();
function slide(value) {
    document.getElementById("slider").value = value;
    document.getElementById("slider").dispatchEvent(new Event("input"));
    return text("height");
}
function area(red, green, blue) {
    const pixels = new Uint32Array(pen.getImageData(0, 0, canvas.width, canvas.height).data.buffer);
    const wanted = (255 << 24 | blue << 16 | green << 8 | red) >>> 0;
    return pixels.filter((pixel) => pixel === wanted).length / camera.scale ** 2;
}
"""


def ask(path, expression):
    """The expression's value. Fails on any error in the console."""
    probe = (
        f"<script>{HELPERS}document.body.dataset.answer = JSON.stringify({expression});</script>"
    )
    Path("probe.html").write_text(Path(path).read_text().replace("</body>", probe + "</body>"))
    flags = "--headless --no-sandbox --disable-gpu --disable-background-networking --dump-dom"
    result = subprocess.run(
        [
            "chromium",
            *flags.split(),
            "--enable-logging=stderr",
            "--user-data-dir=browser",
            Path("probe.html").resolve().as_uri(),
        ],
        capture_output=True,
        text=True,
        check=True,
        timeout=120,
    )
    # Reading the canvas back draws a hint about speed, which is the test's own doing.
    said = [
        line
        for line in result.stderr.splitlines()
        if "CONSOLE" in line and "willReadFrequently" not in line
    ]
    assert not said, said
    return json.loads(html.unescape(re.search(r'data-answer="([^"]*)"', result.stdout)[1]))

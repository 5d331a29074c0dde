"""The report in a real browser, at a phone's width."""

import html
import json
import re
import subprocess

from lab_bench import needs

PHONE = """<iframe src="out/report.html" style="width: 360px; height: 700px; border: 0"></iframe>
<pre id="seen"></pre>
<script>
onload = async () => {
  const page = frames[0].document;
  const [choice, button, slider, status] =
    ["protocol", "play", "time", "status"].map((name) => page.getElementById(`map-${name}`));
  const path = () => page.querySelector("#map polyline").textContent;
  const wait = (ms) => new Promise((done) => setTimeout(done, ms));
  const label = page.querySelector("figure text").getBoundingClientRect();
  const seen = {
    overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth,
    textHeight: label.height,
    nodes: page.querySelectorAll("#map .node").length,
    fillings: [...page.querySelectorAll("#map .node [pathLength]")].map(
      (pie) => parseFloat(getComputedStyle(pie).strokeDasharray)),
    attackers: ["greyhole", "blackhole"].map(
      (kind) => page.querySelector(`#map .${kind}`).parentNode.textContent),
    choices: [...choice.options].map((option) => option.text),
    paths: [path()],
  };
  choice.selectedIndex = 0;
  choice.dispatchEvent(new Event("change"));
  seen.paths.push(path());
  slider.value = 0;
  button.click();
  await wait(300);
  button.click();
  await wait(1000);
  seen.paused = status.textContent;
  button.click();
  await wait(1000);
  seen.ended = [status.textContent, button.textContent];
  document.getElementById("seen").textContent = JSON.stringify(seen);
};
</script>
"""
OPTIONS = [
    "--headless",
    "--no-sandbox",
    "--disable-gpu",
    "--disable-background-networking",
    "--disable-component-update",
    "--host-resolver-rules=MAP * ~NOTFOUND",
    "--allow-file-access-from-files",
    "--virtual-time-budget=10000",
    "--dump-dom",
]


def test_the_page_fits_a_phone_and_its_map_plays_any_protocol(bench):
    needs("chromium")
    bench.run(MOCK_ATTACKED=".")
    phone = bench.folder / "phone.html"
    phone.write_text(PHONE)
    command = ["chromium", *OPTIONS, f"--user-data-dir={bench.folder}/profile", phone.as_uri()]
    page = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=300).stdout
    seen = json.loads(html.unescape(re.search(r'id="seen">(.*?)</pre>', page)[1]))
    assert seen["overflow"] == 0
    assert seen["textHeight"] >= 11
    assert (seen["nodes"], seen["choices"]) == (2, ["AOMDV", "AOMR-LM"])
    # Half-way, 75 of 100 J and 0.1 of 0.2 J are left.
    assert seen["fillings"] == [0.75, 0.5]
    assert [text[:16] for text in seen["attackers"]] == ["Node 0, a greyho", "Node 1, a blackh"]
    assert seen["paths"] == ["0 → 1", "1 → 0"]
    assert seen["paused"].startswith("30 s: 2 of 2 nodes alive")
    assert seen["ended"] == ["60 s: 1 of 2 nodes alive, paths in use: 1", "Play"]

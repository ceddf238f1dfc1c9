"""The report's page, in headless Chromium."""

import html
import json
import re
import subprocess

NAME = "</td><script>document.title='owned'</script>&amp;"
PROBE = """<script>
const column = (k) => [...body.rows].map((row) => row.cells[k].textContent);
const seen = { title: document.title, names: column(1) };
const head = document.querySelector("th[data-key=value] button");
head.click();
seen.up = column(6);
head.click();
seen.down = column(6);
const charts = [...document.querySelectorAll("svg")];
seen.charts = charts.map((svg) => svg.querySelectorAll("path").length);
seen.reached = [...document.querySelectorAll("#summary tr")].map((row) => row.cells[3].textContent);
filter.value = "owned";
filter.dispatchEvent(new Event("input"));
seen.filtered = body.rows.length;
document.body.textContent = JSON.stringify(seen);
</script>"""


def test_the_page_sorts_draws_and_keeps_names_as_text(motzkin, tmp_path):
    runs = {"a": [(NAME, 9), ("g", 100)], "b": [(NAME, 10), ("g", 100)]}
    for run, rows in runs.items():
        common = {"status": "time_limit", "vertices": [], "seconds_to_best": 0.5, "index": 0}
        lines = [json.dumps({"input": name, "value": value, **common}) for name, value in rows]
        (tmp_path / run).write_text("\n".join(lines) + "\n")
    page = tmp_path / "report.html"
    motzkin.run("report", tmp_path / "a", tmp_path / "b", "--out", page)
    assert not re.search(r"\b(src|href)=", page.read_text())
    page.write_text(page.read_text().replace("</body>", PROBE + "</body>"))
    browser = ["chromium", "--headless", "--no-sandbox", "--disable-background-networking"]
    browser += [f"--user-data-dir={tmp_path}/profile", "--dump-dom", page.as_uri()]
    dom = subprocess.run(browser, capture_output=True, text=True, check=True, timeout=120).stdout
    assert json.loads(html.unescape(re.search(r"<body>(\{.*\})", dom)[1])) == {
        "title": "Motzkin report",
        "names": [NAME, "g", NAME, "g"],
        "up": ["9", "10", "100", "100"],
        "down": ["100", "100", "10", "9"],
        "charts": [2, 2],
        "reached": ["At target", "1", "2"],
        "filtered": 2,
    }

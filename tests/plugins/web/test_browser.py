"""The page in the system's Chromium."""

import base64
import io
import shlex
import shutil

import openpyxl
import pytest
import xlsxwriter

from support import run

playwright = pytest.importorskip("playwright.sync_api")
CHROMIUM = next(filter(None, map(shutil.which, ("chromium", "chromium-browser"))), None)
pytestmark = pytest.mark.skipif(not CHROMIUM, reason="needs Chromium on the path")

DROP = """([name, content]) => {
  const dataTransfer = new DataTransfer();
  dataTransfer.items.add(new File([Uint8Array.from(atob(content), (each) => each.charCodeAt(0))], name));
  document.querySelector("#drop").dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
}"""
PASTE = """(text) => {
  const clipboardData = new DataTransfer();
  clipboardData.setData("text/plain", text);
  document.body.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true }));
}"""


@pytest.fixture(scope="module")
def browser():
    playwright.expect.set_options(timeout=60_000)
    with playwright.sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=CHROMIUM, args=["--disable-gpu", "--disable-quic"])


@pytest.fixture
def page(browser, address):
    """A narrow German window, in which no script may fail and nothing may be asked of another server."""
    context = browser.new_context(locale="de-DE", viewport={"width": 360, "height": 700})
    context.set_default_timeout(60_000)
    page, errors, asked = context.new_page(), [], []
    page.on("pageerror", lambda error: errors.append(error))
    page.on("request", lambda request: asked.append(request.url))
    page.goto(address)
    yield page
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    context.close()
    assert not errors
    assert all(url.startswith((address.partition("?")[0], "blob:")) for url in asked)


def drop(page, name, content):
    page.evaluate(DROP, [name, base64.b64encode(content).decode()])


def download(page, words):
    with page.expect_download() as started:
        page.get_by_role("button", name=words).click()
    return started.value.suggested_filename, started.value.path().read_bytes()


def german_workbook():
    """Synthetic. Its carbon states neither unit nor basis."""
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as workbook:
        sheet = workbook.add_worksheet("Lieferungen")
        sheet.write("A1", "Prüfbericht Ersatzbrennstoff")
        header = ["Probe", "Datum", "Brennstoff", "Menge [t]", "Kohlenstoff", "Wassergehalt [% OS]", "14C [pMC]"]
        sheet.write_row("A3", header)
        sheet.write_row("A4", ["Ä1", "15.01.2025", "EBS", 1000, "50,0", 20, 53])
        sheet.write_row("A5", ["Ä2", "15.02.2025", "EBS", 2000, "62,5", 20, 26.5])
    return content.getvalue()


def cells(content):
    workbook = openpyxl.load_workbook(io.BytesIO(content), data_only=True)
    return {sheet.title: list(sheet.values) for sheet in workbook}


def test_from_a_dropped_german_workbook_to_the_commands_report(page, tmp_path, monkeypatch):
    workbook = german_workbook()
    drop(page, "Prüfbericht 2025.xlsx", workbook)
    playwright.expect(page.get_by_role("button", name="Kohlenstoff: doubtful")).to_be_visible()
    carbon = page.get_by_role("group", name="Kohlenstoff")
    carbon.get_by_role("combobox", name="Unit").select_option("%")
    carbon.get_by_role("combobox", name="Basis").select_option("dry")
    playwright.expect(page.get_by_role("button", name="Kohlenstoff: C [% dry]")).to_be_visible()
    page.get_by_role("textbox", name="Value", exact=True).fill("106,0")
    playwright.expect(page.get_by_role("radio", name="The year's tonnes")).to_be_checked()
    page.get_by_role("button", name="Show the result").click()

    name, report = download(page, "Excel workbook")
    assert name == "Prüfbericht 2025 report.xlsx"
    monkeypatch.chdir(tmp_path)
    (tmp_path / "Prüfbericht 2025.xlsx").write_bytes(workbook)
    (tmp_path / "site.toml").write_bytes(download(page, "Site file")[1])
    assert run(*shlex.split(page.inner_text("#command"))[1:], "-o", "report.xlsx").exit_code == 0
    assert cells(report) == cells((tmp_path / "report.xlsx").read_bytes())

    # By hand: 400 t of carbon that is half fossil, and 1000 t of which three quarters are.
    rows = [line.split(";") for line in download(page, "CSV for Excel")[1].decode("utf-8-sig").splitlines()]
    total = next(row[3] for row in rows if row[0] == "total" and row[2] == "fossil_co2")
    assert float(total.replace(",", ".")) == pytest.approx(950 * 3.664)


def test_pasted_cells_by_keyboard_alone(page):
    def press(role, name):
        wanted = page.get_by_role(role, name=name, exact=True)
        wanted.wait_for()
        for _ in range(60):
            if wanted.evaluate("(node) => node === document.activeElement"):
                return page.keyboard.press("Enter")
            page.keyboard.press("Tab")
        return pytest.fail(f"the Tab key does not reach {name}")

    page.evaluate(PASTE, "Probe\t14C [pMC]\t14C reference [pMC]\r\n<b>März</b>\t42,4\t106\r\n")
    press("button", "Show the result")
    playwright.expect(page.locator(".answer")).to_contain_text("60.0")
    press("button", "<b>März</b>")
    playwright.expect(page.get_by_role("dialog")).to_contain_text("<b>März</b>: inputs")
    page.keyboard.press("Escape")
    playwright.expect(page.get_by_role("dialog")).to_be_hidden()
    assert page.locator("b").count() == 0


def test_a_broken_file_is_named_and_can_be_removed(page):
    drop(page, "kaputt.xlsx", german_workbook()[:900])
    playwright.expect(page.get_by_role("alert")).to_contain_text("kaputt.xlsx is damaged")
    page.get_by_role("button", name="Remove kaputt.xlsx").click()
    playwright.expect(page.get_by_role("alert")).to_be_hidden()


def test_an_example_gives_way_to_the_users_files(page):
    page.get_by_role("button", name="cement works").first.click()
    playwright.expect(page.locator(".answer svg").first).to_be_visible()
    drop(page, "lab.csv", b"sample,14C [pMC]\nA,50\n")
    playwright.expect(page.locator("#found")).to_contain_text("1 sample")


def test_a_typing_mistake_can_be_mended(page):
    drop(page, "lab.csv", b"sample,14C [pMC]\nA,50\n")
    reference = page.get_by_role("textbox", name="Value", exact=True)
    reference.fill("1o0")
    reference.press("Enter")
    playwright.expect(page.get_by_role("alert")).to_contain_text("write a number")
    page.get_by_role("button", name="1 Files").click()
    page.go_back()
    reference.fill("100")
    reference.press("Enter")
    playwright.expect(page.locator(".answer")).to_contain_text("50.0")

"""A student's workbook, from the template to the downloaded plan, in real JupyterLab."""

import openpyxl
from playwright.sync_api import expect

import twostage as ts

expect.set_options(timeout=30_000)
UPLOAD = "from twostage_course import own_data\nown_data.Upload()"


def press(panel, label):
    panel.get_by_role("button", name=label).click()


def upload(panel, *paths):
    with panel.page.expect_file_chooser() as chooser:
        press(panel, "Upload")
    chooser.value.set_files(paths)


def download(panel, label, folder):
    with panel.page.expect_download() as started:
        press(panel, label)
    started.value.save_as(path := folder / started.value.suggested_filename)
    return path


def test_a_workbook_is_uploaded_mended_solved_and_its_plan_downloaded(server, browser, tmp_path):
    with server.open(
        browser, server.write("upload.ipynb", f"%env TWOSTAGE_WORK={tmp_path}", UPLOAD)
    ) as notebook:
        notebook.run_all()
        panel = notebook.panels.first
        caption, notes = panel.locator(".ts-caption"), panel.locator(".ts-notes")
        path = download(panel, "Download the template", tmp_path)
        book = openpyxl.load_workbook(path)

        book["customers"]["B2"], book["warehouses"]["B2"] = "<b>lots", -5
        book.save(path)
        upload(panel, path)
        expect(notes).to_contain_text("<b>lots")
        expect(notes).to_contain_text("negative")
        expect(caption).to_contain_text("still the template's example")

        (tmp_path / "big.xlsx").write_bytes(bytes(12_000_000))  # past Jupyter's usual limit on a message
        upload(panel, tmp_path / "big.xlsx")
        expect(notes).to_contain_text("Could not read big.xlsx")

        # Only Seoul has demand. By hand: Asan and Icheon cost 1,200 + 500 + 140 × (3.5 + 5.5) = 2,960.
        book["warehouses"]["B2"] = 500
        for row, demand in enumerate([140, 0, 0, 0, 0], 2):
            book["customers"].cell(row, 2, demand)
        book.save(path)
        upload(panel, path)
        expect(notes).to_contain_text("total demand of 140")
        press(panel, "Solve")
        expect(caption).to_contain_text("costs 2,960.")
        plan = openpyxl.load_workbook(download(panel, "Download the plan", tmp_path))
        assert ("total", 2960) in plan["breakdown"].values
        assert download(panel, "PDF", tmp_path).read_bytes().startswith(b"%PDF")

        # "Cost" is taken as fixed: Lake costs 3 + 10 × 2 = 23. It is per unit: Hill costs 10 × (1 + 3) = 40.
        tables = {
            "a.csv": "Depot,Cost\nLake,3\nHill,1",
            "b.csv": "Shop,Demand\nAsh,10",
            "c.csv": "from,to,freight\nLake,Ash,2\nHill,Ash,3",
        }
        for name, text in tables.items():
            (tmp_path / name).write_text(text, encoding="utf-8")
        upload(panel, *(tmp_path / name for name in tables))
        expect(notes).to_contain_text("'Cost' as fixed cost")
        panel.get_by_label("Tables, columns and options").check()
        expect(panel.locator(".ts-column").nth(1)).to_contain_text("3 · 1")
        panel.get_by_label("Cost", exact=True).select_option(label="unit cost")
        expect(notes).to_contain_text("'Cost' as unit cost")
        press(panel, "Solve")
        expect(caption).to_contain_text("costs 40.")
        notebook.restart()
        notebook.command("notebook:clear-all-cell-outputs")
        expect(notebook.panels).to_have_count(0)
        notebook.run_all()
        expect(caption).to_contain_text("The network is your 3 files")
        expect(notes).to_contain_text("'Cost' as unit cost")

        ts.save(ts.generate(10, 100, 1000), tmp_path / "large")
        upload(panel, *(tmp_path / "large").iterdir())
        expect(notes).to_contain_text("1,000 customers")
        panel.get_by_label("Time limit").select_option("10 minutes")
        press(panel, "Solve")
        expect(caption).to_contain_text("Best cost: 5")
        press(panel, "Stop")
        expect(caption).to_contain_text("Stopped at your request. The best plan so far costs")
        assert notebook.problems() == []


def test_names_in_tables_are_neither_formulas_nor_markup(server, browser):
    names = ["$x$", r"\(y\)", "<b>z", "$$w$$"]
    table = f"import twostage as ts\nts.examples.course().replace(customer_names={names}, name='$t$')"
    formula = "from IPython.display import HTML\nHTML('$x$')"  # shows that MathJax is at work
    with server.open(browser, server.write("names.ipynb", table, formula)) as notebook:
        notebook.run_all()
        tables, control = notebook.page.locator(".jp-RenderedHTML").all()
        expect(control.locator("mjx-container")).to_have_count(1)
        assert tables.locator("mjx-container").count() == 0
        assert set(names) <= set(tables.locator("th").all_text_contents())
        assert set(names) <= set(notebook.panels.first.locator("text").all_text_contents())

"""A worksheet fills exactly one leaf, front and back, so that a stack printed two-sided can be handed out."""

import re

from twostage_course.worksheets.pages import write_worksheets


def test_each_sheet_is_two_pages_on_a4_and_on_letter_in_a_narrow_font_and_a_wide_one(browser, tmp_path):
    write_worksheets(["1", "가" * 60, "W" * 60], tmp_path, "", overwrite=False)
    with browser.new_page() as page:
        page.goto((tmp_path / "all-sheets.html").as_uri())
        for font in "Arial", "DejaVu Sans, Verdana":
            page.add_style_tag(content=f"body {{ font-family: {font}, sans-serif; }}")
            for paper in "A4", "Letter":
                assert len(re.findall(rb"/Type /Page\b", page.pdf(format=paper))) == 6

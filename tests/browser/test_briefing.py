from playwright.sync_api import expect

from tests.exports.reading import book_of, deck_of


def test_one_click_saves_the_slides_and_progress_shows(visit):
    visitor = visit("priorities", locale="ja-JP").click("デモ（架空データ）で試す").select("focus", "長野県")
    page = visitor.click("日付・所属").page
    visitor.widget("byline_office").locator("input").fill("松本保健所")
    page.keyboard.press("Enter")
    visitor.settle().page.keyboard.press("Escape")
    # Noted by the page itself, as the message may be gone before a test looks.
    page.evaluate("""window.said = ""; new MutationObserver(() => {
        said += document.querySelector('[data-testid="stProgress"]')?.innerText ?? "";
    }).observe(document, { subtree: true, childList: true, characterData: true })""")
    with page.expect_download() as download:
        page.get_by_role("button", name="PowerPoint").click()
    assert "スライドを作成しています（" in page.evaluate("said")
    cover = deck_of(download.value.path().read_bytes()).slides[0]
    assert cover.shapes.title.text.startswith("長野県") and cover.placeholders[4].text.endswith("松本保健所")
    expect(page.get_by_role("progressbar")).to_have_count(0)
    assert book_of(visitor.download("Excel")).active["A1"].value.endswith("松本保健所")

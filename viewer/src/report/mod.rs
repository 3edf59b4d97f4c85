//! A report as one HTML file, which needs no network, and reads well with scripts off.

mod hull;
mod words;

use std::ops::Range;
use std::path::Path;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use hullform_kernel::Severity;
use hullform_kernel::table::{Cell, Table};

pub use self::hull::Marks;
use self::words::{escaped, link, unbroken, with_code};
use crate::{Picture, Scene, ViewError};

const STYLE: &str = include_str!("style.css");
const SCRIPT: &str = include_str!("hull.js");
/// A table of more cells than this is folded away on a screen.
const MOST_OPEN_CELLS: usize = 100;
/// The most columns that fit across a printed page. A wider table is cut into several.
const MOST_COLUMNS: usize = 13;
/// A table of no more rows than this is kept on one printed page.
const SHORT_TABLE: usize = 30;

/// An HTML page, built from the top down. All words are escaped, so they may come from any file.
///
/// ```
/// let mut report = hullform_viewer::Report::new("Tern <II>", "A launch");
/// report.heading("Notes");
/// report.paragraph("the bow is taken to point along +x");
/// assert!(report.to_html().contains("<h1>Tern &lt;II&gt;</h1>"));
/// ```
#[derive(Clone, Debug)]
pub struct Report {
    title: String,
    subtitle: String,
    headings: Vec<String>,
    body: String,
    has_hull: bool,
}

impl Report {
    /// A page with only its title.
    pub fn new(title: &str, subtitle: &str) -> Self {
        Self {
            title: escaped(title),
            subtitle: escaped(subtitle),
            headings: Vec::new(),
            body: String::new(),
            has_hull: false,
        }
    }

    /// Starts a section, which the contents link to.
    pub fn heading(&mut self, words: &str) {
        self.headings.push(escaped(words));
        self.body += &format!("<h2 id=\"s{}\">{}</h2>\n", self.headings.len(), escaped(words));
    }

    /// Adds a paragraph.
    pub fn paragraph(&mut self, words: &str) {
        self.body += &format!("<p>{}</p>\n", with_code(words));
    }

    /// Adds a paragraph that opens in bold, and is marked with its severity if it has one.
    pub fn finding(&mut self, severity: Option<Severity>, lead: &str, words: &str) {
        let (name, lead, words) =
            (severity.map_or("", Severity::name), with_code(lead), with_code(words));
        self.body += &format!("<p class=\"finding {name}\"><b>{lead}</b> {words}</p>\n");
    }

    /// Folds whatever `add` adds under one line, which opens it. On paper it is all shown.
    pub fn folded<T>(&mut self, summary: &str, add: impl FnOnce(&mut Self) -> T) -> T {
        self.body += &format!("<details><summary>{}</summary>\n", escaped(summary));
        let added = add(self);
        self.body += "</details>\n";
        added
    }

    /// Adds a list with bullets.
    pub fn list(&mut self, items: &[String]) {
        let items: String =
            items.iter().map(|item| format!("<li>{}</li>\n", with_code(item))).collect();
        self.body += &format!("<ul>\n{items}</ul>\n");
    }

    /// Adds a table. One too wide to print is cut into several, each with the first column, and a
    /// long, narrow one is set in two halves abreast. A large one is folded away.
    pub fn table(&mut self, table: &Table) {
        let columns = table.rows.iter().map(Vec::len).fold(table.headings.len(), usize::max);
        let (title, rows) = (escaped(&table.title), table.rows.len());
        if columns * rows > MOST_OPEN_CELLS {
            let title = if table.title.is_empty() { "Table" } else { &table.title };
            let summary = format!("{title}: {rows} rows");
            return self.folded(&summary, |report| report.cells(table, columns));
        }
        if !title.is_empty() && self.headings.last() != Some(&title) {
            self.body += &format!("<h3>{title}</h3>\n");
        }
        self.cells(table, columns);
    }

    fn cells(&mut self, table: &Table, columns: usize) {
        let others = columns.saturating_sub(1).max(1);
        let each = others.div_ceil(others.div_ceil(MOST_COLUMNS - 1));
        let halves = if columns <= 4 && table.rows.len() > 12 { 2 } else { 1 };
        let rows = table.rows.len().div_ceil(halves).max(1);
        for first in (1..=others).step_by(each) {
            let part =
                |rows| part_of_table(&table.headings, rows, first..(first + each).min(columns));
            let short = if rows <= SHORT_TABLE { " short" } else { "" };
            let parts: String = table.rows.chunks(rows).map(part).collect();
            self.body += &format!("<div class=\"table{short}\">{parts}</div>\n");
        }
    }

    /// Adds pictures with their captions: one across the page, or several two abreast.
    pub fn pictures(&mut self, pictures: &[(&Picture, &str)]) -> Result<(), ViewError> {
        let class = if pictures.len() > 1 { " class=\"half\"" } else { "" };
        for (picture, caption) in pictures {
            let (data, caption, [width, height]) =
                (STANDARD.encode(picture.to_png()?), escaped(caption), picture.size());
            self.body += &format!(
                "<figure{class}><img alt=\"{caption}\" width=\"{width}\" height=\"{height}\" \
                 src=\"data:image/png;base64,{data}\"><figcaption>{caption}</figcaption></figure>"
            );
        }
        self.body.push('\n');
        Ok(())
    }

    /// Adds the hull, to be turned and zoomed, with a switch for each of the `marks`. Where scripts
    /// do not run, the `still` picture stands in its place. The scene is best [coarse](Scene::coarse).
    pub fn hull(
        &mut self,
        scene: &Scene,
        marks: &[Marks],
        still: (&Picture, &str),
    ) -> Result<(), ViewError> {
        self.has_hull = true;
        self.body += &hull::turntable(scene, marks)?;
        self.pictures(&[still])
    }

    /// Adds a drawing. The SVG goes into the page as it is, so its writer must have escaped its words.
    pub fn drawing(&mut self, svg: &str) {
        self.body +=
            &format!("<figure>{}</figure>\n", &svg[svg.find("<svg").unwrap_or(svg.len())..]);
    }

    /// Adds links to files, by their paths from the report's folder.
    pub fn links<'a>(&mut self, files: impl IntoIterator<Item = &'a Path>) {
        self.body += "<ul class=\"files\">\n";
        self.body.extend(files.into_iter().map(|file| format!("<li>{}</li>\n", link(file))));
        self.body += "</ul>\n";
    }

    /// Adds links to files as [`Self::links`] does, each with words on what it is for.
    pub fn described_links(&mut self, files: &[(&Path, &str)]) {
        let entry =
            |&(file, words)| format!("<dt>{}</dt><dd>{}</dd>\n", link(file), escaped(words));
        self.body += &format!("<dl>\n{}</dl>\n", files.iter().map(entry).collect::<String>());
    }

    /// The whole page.
    pub fn to_html(&self) -> String {
        let Self { title, subtitle, headings, body, has_hull } = self;
        let (allowed, script) = match has_hull {
            true => ("; script-src 'unsafe-inline'", format!("<script>\n{SCRIPT}</script>\n")),
            false => ("", String::new()),
        };
        let link = |(number, heading)| format!("<a href=\"#s{number}\">{heading}</a>");
        let contents: String = (1..).zip(headings).map(link).collect();
        format!(
            "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
             <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
             <meta http-equiv=\"Content-Security-Policy\" \
             content=\"default-src 'none'; img-src data:; style-src 'unsafe-inline'{allowed}\">\n\
             <title>{title}</title>\n<style>\n{STYLE}</style>\n</head>\n<body>\n\
             <header><h1>{title}</h1><p>{subtitle}</p><nav>{contents}</nav></header>\n\
             <main>\n{body}</main>\n{script}</body>\n</html>\n"
        )
    }
}

/// The first column and a range of the others, with numbers set to the right.
fn part_of_table(headings: &[String], rows: &[Vec<Cell>], others: Range<usize>) -> String {
    let is_first = others.start == 1;
    let has_numbers =
        |column: usize| rows.iter().any(|row| matches!(row.get(column), Some(Cell::Number(..))));
    let class = |column: usize| if has_numbers(column) { " class=\"number\"" } else { "" };
    let columns: Vec<(usize, &str)> =
        [0].into_iter().chain(others).map(|column| (column, class(column))).collect();
    let row = |tag: &str, words: &dyn Fn(usize) -> Option<String>| {
        let cell = |&(column, class): &(usize, &str)| {
            format!("<{tag}{class}>{}</{tag}>", unbroken(&words(column).unwrap_or_default()))
        };
        format!("<tr>{}</tr>\n", columns.iter().map(cell).collect::<String>())
    };
    let wide = if columns.len() > 9 { " class=\"wide\"" } else { "" };
    let mut html = format!("<table{wide}>\n");
    if headings.iter().any(|heading| !heading.is_empty()) {
        html += &format!("<thead>{}</thead>\n", row("th", &|column| headings.get(column).cloned()));
    }
    // A short row has nothing for the later parts of a table that is cut.
    let has_more = |cells: &&Vec<Cell>| {
        let is_filled = |&(column, _): &(usize, &str)| {
            cells.get(column).is_some_and(|cell| *cell != Cell::Empty)
        };
        is_first || columns[1..].iter().any(is_filled)
    };
    html.extend(
        rows.iter()
            .filter(has_more)
            .map(|cells| row("td", &|column| cells.get(column).map(Cell::to_string))),
    );
    html + "</table>\n"
}

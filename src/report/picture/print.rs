//! An SVG as PNG or PDF.

use resvg::tiny_skia::{Color, Pixmap, Transform};
use resvg::usvg::{Options, Tree, fontdb};

use crate::diagnostic::{Diagnostic, Limit, Result};

const PIXELS: Limit =
    Limit { name: "PNG size", most: 64_000_000, fix: "the limit counts pixels; give a smaller --fit" };

/// DejaVu is built in, so that a machine with no fonts still gets its text.
fn tree(svg: &str, mut fonts: fontdb::Database) -> Result<Tree> {
    use dejavu::serif::{bold, italic, regular};
    [regular(), italic(), bold()].into_iter().for_each(|font| fonts.load_font_data(font.to_vec()));
    fonts.set_serif_family("DejaVu Serif");
    Tree::from_str(svg, &Options { fontdb: fonts.into(), ..Options::default() }).map_err(failed)
}

fn failed(cause: impl std::fmt::Display) -> Diagnostic {
    Diagnostic::error(format!("the picture cannot be converted: {cause}")).help("write it as .svg")
}

pub(crate) fn png(svg: &str, fonts: fontdb::Database) -> Result<Vec<u8>> {
    let tree = tree(svg, fonts)?;
    let size = tree.size().to_int_size();
    PIXELS.check(u64::from(size.width()) * u64::from(size.height()))?;
    let mut pixels = Pixmap::new(size.width(), size.height()).ok_or_else(|| failed("it is empty"))?;
    pixels.fill(Color::WHITE);
    resvg::render(&tree, Transform::identity(), &mut pixels.as_mut());
    pixels.encode_png().map_err(failed)
}

pub(crate) fn pdf(svg: &str, fonts: fontdb::Database) -> Result<Vec<u8>> {
    svg2pdf::to_pdf(&tree(svg, fonts)?, Default::default(), svg2pdf::PageOptions { dpi: 96.0 }).map_err(failed)
}

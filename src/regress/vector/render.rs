//! Drawing an SVG with resvg or a browser, within the limits, and without letting it reach outside its folder.

use std::io::Cursor;
use std::sync::{Arc, LazyLock, Mutex, PoisonError};

use tiny_skia::{ColorU8, Pixmap, Transform};
use usvg::roxmltree::{self, Document, ParsingOptions};
use usvg::{FontdbResolver, ImageHrefResolver, Node, Resolvers, Tree, fontdb};

use super::folder::Folder;
use super::inlining::inlined;
use crate::regress::browser::{Browser, Request};
use crate::regress::room::check_room;
use crate::scene::FONT_FILES;
use crate::settings::Options;
use crate::source::Problem;

/// An SVG without a size is drawn with at least this many pixels on its longer side.
const USEFUL_SIDE: f32 = 512.0;

/// The installed fonts, which are loaded only if a picture has text. If there were no fonts, text would
/// vanish and a change to it would be missed, so the bundled font is the fallback.
static FONTS: LazyLock<FontdbResolver> = LazyLock::new(|| {
    FontdbResolver::new(|| {
        let mut fonts = fontdb::Database::new();
        fonts.load_system_fonts();
        FONT_FILES.iter().for_each(|file| fonts.load_font_data(file.to_vec()));
        if fonts
            .query(&fontdb::Query { families: &[fontdb::Family::Serif], ..Default::default() })
            .is_none()
        {
            fonts.set_serif_family("DejaVu Sans Mono");
        }
        fonts
    })
});

/// Parsing and drawing recurse once for each level of elements.
const STACK_SIZE: usize = 256 << 20;

/// The size of the raster, and where on it the SVG lies.
#[derive(Clone, Copy, Debug)]
pub struct Canvas {
    width: u32,
    height: u32,
    pub scale: f32,
    left: f32,
    top: f32,
}

/// A browser, with the name of the file that it draws.
#[derive(Debug)]
pub struct BrowserJob {
    pub browser: Arc<Browser>,
    pub name: String,
}

impl Canvas {
    /// A canvas of the SVG's own size. A small SVG that has only a `viewBox` is enlarged.
    pub fn natural(tree: &Tree, has_size: bool) -> Self {
        let own = tree.size();
        let longer_side = own.width().max(own.height());
        let scale = if has_size { 1.0 } else { (USEFUL_SIDE / longer_side).max(1.0) };
        let pixels = |side: f32| (side * scale).round().max(1.0) as u32;
        Self {
            width: pixels(own.width()),
            height: pixels(own.height()),
            scale,
            left: 0.0,
            top: 0.0,
        }
    }

    /// A canvas of a given size. As in a browser, the SVG keeps its shape and is centred.
    pub fn fitted(tree: &Tree, (width, height): (u32, u32)) -> Self {
        let own = tree.size();
        let scale = (width as f32 / own.width()).min(height as f32 / own.height());
        let margin = |room: u32, side: f32| (room as f32 - side * scale) / 2.0;
        Self {
            width,
            height,
            scale,
            left: margin(width, own.width()),
            top: margin(height, own.height()),
        }
    }

    pub fn check_room(&self, tree: &Tree, options: &Options) -> Result<(), Problem> {
        check_room(self.width, self.height, 4, options)?;
        check_embedded(tree.root(), self.scale, options)
    }

    pub fn draw(&self, tree: &Tree) -> Result<Pixmap, Problem> {
        let mut pixmap = Pixmap::new(self.width, self.height)
            .ok_or_else(|| Problem::limit("this SVG is too wide to draw"))?;
        let placing = Transform::from_row(self.scale, 0.0, 0.0, self.scale, self.left, self.top);
        resvg::render(tree, placing, &mut pixmap.as_mut());
        Ok(pixmap)
    }

    pub fn draw_in_browser(
        &self,
        job: &BrowserJob,
        svg: &[u8],
        is_dark: bool,
    ) -> Result<Pixmap, Problem> {
        let size = [self.width, self.height];
        let [width, height] = size.map(|side| side as f32);
        let area = [self.left, self.top, width - 2.0 * self.left, height - 2.0 * self.top];
        let png = job.browser.draw(&job.name, &Request { svg, size, area, is_dark })?;
        let mut reader = image::ImageReader::with_format(Cursor::new(png), image::ImageFormat::Png);
        // The canvas has been checked against our own limits.
        reader.no_limits();
        let picture = reader.decode().ok().map(image::DynamicImage::into_rgba8);
        let (picture, mut pixmap) = picture
            .filter(|picture| picture.dimensions() == (self.width, self.height))
            .zip(Pixmap::new(self.width, self.height))
            .ok_or_else(|| Problem::invalid("the browser's picture of this SVG cannot be read"))?;
        for (pixel, &image::Rgba([red, green, blue, alpha])) in
            pixmap.pixels_mut().iter_mut().zip(picture.pixels())
        {
            *pixel = ColorU8::from_rgba(red, green, blue, alpha).premultiply();
        }
        Ok(pixmap)
    }
}

/// Runs `work` on a stack deep enough for any SVG, and turns a panic in resvg into an error.
pub fn on_a_deep_stack<T: Send>(
    work: impl FnOnce() -> Result<T, Problem> + Send,
) -> Result<T, Problem> {
    std::thread::scope(|scope| {
        let thread =
            std::thread::Builder::new().stack_size(STACK_SIZE).spawn_scoped(scope, work)?;
        thread.join().unwrap_or_else(|_| Err(Problem::invalid("this SVG could not be drawn")))
    })
}

pub fn parse(text: &str) -> Result<Document<'_>, roxmltree::Error> {
    Document::parse_with_options(
        text,
        ParsingOptions { allow_dtd: true, ..ParsingOptions::default() },
    )
}

/// Returns resvg's tree for a document, and the addresses of the pictures that could not be loaded.
pub fn interpret(document: &Document, folder: &Folder) -> Result<(Tree, Vec<String>), Problem> {
    let left_out = Mutex::new(Vec::new());
    let read = ImageHrefResolver::default_string_resolver();
    let resolve_string =
        Box::new(|address: &str, settings: &usvg::Options, resolvers: &Resolvers| {
            let image =
                folder.file(address).and_then(|file| read(file.to_str()?, settings, resolvers));
            if image.is_none() {
                left_out.lock().unwrap_or_else(PoisonError::into_inner).push(address.to_owned());
            }
            image
        });
    let image_href = ImageHrefResolver { resolve_string, ..Default::default() };
    let restyled_text = inlined(document);
    let restyled = restyled_text.as_deref().and_then(|text| parse(text).ok());
    let tree = Tree::from_xmltree(
        restyled.as_ref().unwrap_or(document),
        &usvg::Options::default(),
        &Resolvers { image_href, font: &*FONTS },
    );
    let tree = tree.map_err(|error| match error {
        usvg::Error::ElementsLimitReached
        | usvg::Error::ParsingFailed(roxmltree::Error::NodesLimitReached) => Problem::limit(
            "this SVG's elements nest deeper, or are more, than the limit of what can be drawn",
        ),
        _ => Problem::invalid(format!("this SVG cannot be read: {error}")),
    })?;
    Ok((tree, left_out.into_inner().unwrap_or_else(PoisonError::into_inner)))
}

/// Checks the limits for pictures and pattern tiles inside an SVG, which get rasters of their own however
/// little of them shows. `outer` is how much the group is magnified by whatever uses it.
fn check_embedded(group: &usvg::Group, outer: f32, options: &Options) -> Result<(), Problem> {
    let scale_of = |transform: Transform| transform.get_scale().0.max(transform.get_scale().1);
    group.children().iter().try_for_each(|node| {
        let mut scale = outer * scale_of(node.abs_transform());
        match node {
            Node::Group(inner) => check_embedded(inner, outer, options)?,
            Node::Image(image) => {
                check_room(image.size().width() as u32, image.size().height() as u32, 8, options)?
            }
            Node::Path(path) => {
                for paint in path
                    .fill()
                    .map(|fill| fill.paint())
                    .into_iter()
                    .chain(path.stroke().map(|stroke| stroke.paint()))
                {
                    let usvg::Paint::Pattern(pattern) = paint else { continue };
                    scale *= scale_of(pattern.transform());
                    check_room(
                        (pattern.rect().width() * scale) as u32,
                        (pattern.rect().height() * scale) as u32,
                        4,
                        options,
                    )?;
                }
            }
            Node::Text(_) => {}
        }
        let mut result = Ok(());
        node.subroots(|root| {
            if result.is_ok() {
                result = check_embedded(root, scale, options);
            }
        });
        result
    })
}

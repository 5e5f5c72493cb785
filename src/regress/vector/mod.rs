//! Drawing anyone's SVG, without letting it reach outside its folder.

mod css;
mod folder;
mod survey;
mod vocabulary;

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::io::Read;
use std::path::Path;
use std::sync::{LazyLock, Mutex, PoisonError};

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use image::ColorType;
use tiny_skia::{Pixmap, Transform};
use usvg::roxmltree::{self, Document, ParsingOptions};
use usvg::{FontdbResolver, ImageHrefResolver, Node, Resolvers, Tree, fontdb};

use super::embedded;
use super::raster::Raster;
use super::room::check_room;
use super::unseen::Unseen;
use crate::lang::out_of_memory;
use crate::scene::FONT_FILES;
use crate::source::words::quoted;
use crate::source::{Encoding, Problem, Source, Span};
use crate::{Error, Options};
use folder::Folder;

/// An SVG without a size is drawn with at least this many pixels on its longer side.
const USEFUL_SIDE: f32 = 512.0;

/// Installed fonts, read only if a picture has text. With none, text would vanish and a change
/// to it would be missed, so the bundled font stands in.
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

/// `other_size` is that of the raster that the SVG is to be compared with.
pub fn draw(
    bytes: &[u8],
    path: &Path,
    other_size: Option<(u32, u32)>,
    options: &Options,
) -> Result<Raster, Error> {
    let name = path.display().to_string();
    let unpacked = unpack(bytes, options)
        .map_err(|problem| Error::in_source(&problem, &Source::new(&name, "")))?;
    let bytes = unpacked.as_deref().unwrap_or(bytes);
    let start = String::from_utf8_lossy(&bytes[..bytes.len().min(4096)]);
    if !start
        .trim_start_matches(['\u{feff}', '\u{fffd}', '\0', ' ', '\t', '\r', '\n'])
        .starts_with('<')
    {
        return Err(Error::usage(
            format!("{name} is in no format that can be compared"),
            "those are PNG, GIF, JPEG, WebP, SVG and SVGZ",
        ));
    }
    let decoded = Encoding::detect(bytes)
        .decode(&name, bytes)
        .or_else(|error| as_declared(bytes, &start).ok_or(error));
    let source = Source::new(&name, &decoded.map_err(Error::Invalid)?);
    let drawn = std::thread::scope(|scope| {
        let work = || {
            rasterise(&source, &Folder::around(path, options.max_source_size), other_size, options)
        };
        let thread =
            std::thread::Builder::new().stack_size(STACK_SIZE).spawn_scoped(scope, work)?;
        thread.join().unwrap_or_else(|_| Err(Problem::invalid("this SVG could not be drawn")))
    });
    drawn.map_err(|problem| Error::in_source(&problem, &source))
}

/// The content of an SVGZ.
pub fn unpack(bytes: &[u8], options: &Options) -> Result<Option<Vec<u8>>, Problem> {
    if !bytes.starts_with(&[0x1f, 0x8b]) {
        return Ok(None);
    }
    let (limit, mut content) = (options.run.max_memory / 4, Vec::new());
    match flate2::read::MultiGzDecoder::new(bytes).take(limit + 1).read_to_end(&mut content) {
        Err(error) => Err(Problem::invalid(format!("this SVGZ is damaged: {error}"))),
        Ok(length) if length as u64 > limit => {
            Err(out_of_memory("unpacking this SVGZ", options.run.max_memory))
        }
        Ok(_) => Ok(Some(content)),
    }
}

/// Unlike a program, an XML file can name its legacy code page, so that there is nothing to guess.
fn as_declared(bytes: &[u8], start: &str) -> Option<String> {
    let declaration = start.strip_prefix("<?xml")?.split("?>").next()?;
    let label = declaration.split_once("encoding")?.1.split(['"', '\'']).nth(1)?;
    Some(
        encoding_rs::Encoding::for_label(label.as_bytes())?
            .decode_without_bom_handling_and_without_replacement(bytes)?
            .into_owned(),
    )
}

fn rasterise(
    source: &Source,
    folder: &Folder,
    other_size: Option<(u32, u32)>,
    options: &Options,
) -> Result<Raster, Problem> {
    let parsing = ParsingOptions { allow_dtd: true, ..ParsingOptions::default() };
    let document = Document::parse_with_options(source.text(), parsing)
        .map_err(|error| malformed(&error, source))?;
    let (tree, left_out) = interpret(&document, folder)?;
    let is_drawn_image = |address: &str| {
        !left_out.iter().any(|other| other == address) && is_still_raster(address, folder)
    };
    let mut unseen = survey::survey(&document, folder, &is_drawn_image);
    missing_glyphs(tree.root(), &mut unseen);

    let (own, root) = (tree.size(), document.root_element());
    let is_set = |side| root.attribute(side).is_some_and(|length: &str| !length.ends_with('%'));
    let has_size = is_set("width") || is_set("height") || !root.has_attribute("viewBox");
    let enlargement =
        if has_size { 1.0 } else { (USEFUL_SIDE / own.width().max(own.height())).max(1.0) };
    let given = options.svg_size.or(other_size.filter(|_| !has_size));
    let (width, height) = given.unwrap_or(
        [own.width(), own.height()].map(|side| (side * enlargement).round().max(1.0) as u32).into(),
    );
    // As in a browser, it keeps its shape and is centred.
    let scale = given
        .map_or(enlargement, |_| (width as f32 / own.width()).min(height as f32 / own.height()));
    let [x, y] = [(width, own.width()), (height, own.height())]
        .map(|(room, side)| given.map_or(0.0, |_| (room as f32 - side * scale) / 2.0));
    check_room(width, height, 4, options)?;
    check_embedded(tree.root(), scale, options)?;
    let mut pixmap =
        Pixmap::new(width, height).ok_or_else(|| Problem::limit("this SVG is too wide to draw"))?;
    resvg::render(&tree, Transform::from_row(scale, 0.0, 0.0, scale, x, y), &mut pixmap.as_mut());

    let warn = |address: &String| {
        Problem::warning(format!(
            "{} is left out: it is not a picture file in the SVG's own folder",
            quoted(address)
        ))
        .locate(source)
    };
    let raster = Raster::new(width, height, ColorType::Rgba8, pixmap.take_demultiplied());
    Ok(Raster { warnings: left_out.iter().map(warn).collect(), unseen: Some(unseen), ..raster })
}

fn malformed(error: &roxmltree::Error, source: &Source) -> Problem {
    let (start, line) = source.lines().nth(error.pos().row as usize - 1).unwrap_or_default();
    let column =
        line.char_indices().nth(error.pos().col as usize - 1).map_or(line.len(), |(at, _)| at);
    Problem::invalid(format!("this SVG cannot be read: {error}"))
        .at(Span::new(start + column, start + column))
}

/// What can be drawn, and the addresses of the pictures that could not be had.
fn interpret(document: &Document, folder: &Folder) -> Result<(Tree, Vec<String>), Problem> {
    let (left_out, read) = (Mutex::new(Vec::new()), ImageHrefResolver::default_string_resolver());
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
    let tree = Tree::from_xmltree(
        document,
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

/// An SVG or an animation inside the picture may hold more than is drawn of it.
fn is_still_raster(address: &str, folder: &Folder) -> bool {
    let embedded = address.strip_prefix("data:").and_then(|rest| rest.split_once(";base64,"));
    let bytes = match embedded {
        Some((_, data)) => STANDARD.decode(data.split_whitespace().collect::<String>()).ok(),
        None => folder.read(address),
    };
    bytes.and_then(|bytes| embedded::inspect(&bytes)).is_some_and(|raster| raster.is_drawn)
}

/// Characters that no font here has are all drawn as the same box.
fn missing_glyphs(group: &usvg::Group, unseen: &mut Vec<Unseen>) {
    for node in group.children() {
        match node {
            Node::Group(inner) => missing_glyphs(inner, unseen),
            Node::Text(text) => {
                let glyphs = text.layouted().iter().flat_map(|span| &span.positioned_glyphs);
                let missing: String = glyphs
                    .filter(|glyph| glyph.id.0 == 0)
                    .map(|glyph| glyph.text.as_str())
                    .collect();
                let digest = BuildHasherDefault::<DefaultHasher>::default().hash_one(&missing);
                unseen.extend((!missing.is_empty()).then(|| {
                    Unseen::new(format!("{}, which no font here has", quoted(&missing)), digest)
                }));
            }
            _ => {}
        }
        node.subroots(|root| missing_glyphs(root, unseen));
    }
}

/// Pictures and pattern tiles inside an SVG get rasters of their own, however little of them shows.
/// `outer` is how much the group is magnified by whatever uses it.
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

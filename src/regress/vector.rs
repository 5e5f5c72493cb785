//! Drawing anyone's SVG, without letting it reach outside its folder.

use std::path::Path;
use std::sync::{LazyLock, Mutex, PoisonError};

use tiny_skia::{Pixmap, Transform};
use usvg::{FontdbResolver, ImageHrefResolver, Node, Resolvers, Tree, fontdb};

use super::room::check_room;
use crate::scene::FONT_FILES;
use crate::source::words::quoted;
use crate::source::{Encoding, Problem, Source, Span};
use crate::{Diagnostic, Error, Options};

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

pub fn draw(
    bytes: &[u8],
    path: &Path,
    options: &Options,
) -> Result<(Pixmap, Vec<Diagnostic>), Error> {
    let name = path.display().to_string();
    let start = String::from_utf8_lossy(&bytes[..bytes.len().min(4096)]);
    if !start
        .trim_start_matches(['\u{feff}', '\u{fffd}', '\0', ' ', '\t', '\r', '\n'])
        .starts_with('<')
    {
        return Err(Error::usage(
            format!("{name} is neither a PNG nor an SVG"),
            "those are the formats that can be compared",
        ));
    }
    let decoded = Encoding::detect(bytes)
        .decode(&name, bytes)
        .or_else(|error| as_declared(bytes, &start).ok_or(error));
    let source = Source::new(&name, &decoded.map_err(Error::Invalid)?);
    let left_out = Mutex::new(Vec::new());
    let drawn = std::thread::scope(|scope| {
        let work = || rasterise(&parse(&source, path, &left_out, options)?, options);
        let thread =
            std::thread::Builder::new().stack_size(STACK_SIZE).spawn_scoped(scope, work)?;
        thread.join().unwrap_or_else(|_| Err(Problem::invalid("this SVG could not be drawn")))
    });
    let pixmap = drawn.map_err(|problem| Error::in_source(&problem, &source))?;
    let warn = |href: &String| {
        Problem::warning(format!(
            "{} is left out: it is not a picture file in the SVG's own folder",
            quoted(href)
        ))
        .locate(&source)
    };
    Ok((
        pixmap,
        left_out.into_inner().unwrap_or_else(PoisonError::into_inner).iter().map(warn).collect(),
    ))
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

fn parse(
    source: &Source,
    path: &Path,
    left_out: &Mutex<Vec<String>>,
    options: &Options,
) -> Result<Tree, Problem> {
    let folder = std::path::absolute(path).ok().and_then(|path| path.parent()?.canonicalize().ok());
    let read = ImageHrefResolver::default_string_resolver();
    let resolve_string = Box::new(|href: &str, settings: &usvg::Options, resolvers: &Resolvers| {
        let inside = folder.as_ref().and_then(|folder| {
            folder.join(href).canonicalize().ok().filter(|file| file.starts_with(folder))
        });
        let is_modest = |file: &std::path::PathBuf| {
            file.metadata()
                .is_ok_and(|about| about.is_file() && about.len() <= options.max_source_size)
        };
        let image =
            inside.filter(is_modest).and_then(|file| read(file.to_str()?, settings, resolvers));
        if image.is_none() {
            left_out.lock().unwrap_or_else(PoisonError::into_inner).push(href.to_owned());
        }
        image
    });
    let image_href = ImageHrefResolver { resolve_string, ..Default::default() };
    check_nesting(source.text())?;
    Tree::from_str(
        source.text(),
        &usvg::Options::default(),
        &Resolvers { image_href, font: &*FONTS },
    )
    .map_err(|error| {
        let message = format!("this SVG cannot be read: {error}");
        // usvg tells that its own bounds were passed only in words.
        if message.contains("limit") {
            return Problem::limit(message);
        }
        let problem = Problem::invalid(message);
        let usvg::Error::ParsingFailed(error) = error else { return problem };
        let (start, line) = source.lines().nth(error.pos().row as usize - 1).unwrap_or_default();
        let column =
            line.char_indices().nth(error.pos().col as usize - 1).map_or(line.len(), |(at, _)| at);
        problem.at(Span::new(start + column, start + column))
    })
}

/// The XML parser has no limit of its own, and would overflow any stack.
fn check_nesting(text: &str) -> Result<(), Problem> {
    let mut depth: usize = 0;
    for (at, _) in text.match_indices('<') {
        let tag = text[at + 1..].split('<').next().unwrap_or_default();
        match tag.chars().next() {
            Some('/') => depth = depth.saturating_sub(1),
            Some('!' | '?') => {}
            _ if tag.contains("/>") => {}
            _ => depth += 1,
        }
        if depth > crate::lang::MAX_NESTING {
            return Err(crate::lang::too_deep("elements").at(Span::new(at, at + 1)));
        }
    }
    Ok(())
}

fn rasterise(tree: &Tree, options: &Options) -> Result<Pixmap, Problem> {
    let size = tree.size().to_int_size();
    check_room(size.width(), size.height(), 4, options)?;
    check_embedded(tree.root(), 1.0, options)?;
    let mut pixmap = Pixmap::new(size.width(), size.height())
        .ok_or_else(|| Problem::limit("this SVG is too wide to draw"))?;
    resvg::render(tree, Transform::identity(), &mut pixmap.as_mut());
    Ok(pixmap)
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
            result = result.clone().and_then(|()| check_embedded(root, scale, options))
        });
        result
    })
}

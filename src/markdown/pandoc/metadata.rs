//! The words for every block that a document's metadata gives, as `penrose-NAME` or under `penrose`.

use serde_json::Value;

use super::tree::text_of;
use crate::markdown::info::Info;
use crate::source::Problem;

pub fn words_in(metadata: &Value) -> Result<Info, Problem> {
    fn fields(map: &Value) -> impl Iterator<Item = (&str, &Value)> {
        map.as_object().into_iter().flatten().map(|(name, value)| (name.as_str(), value))
    }
    let section = &metadata["penrose"];
    if !section.is_null() && section["t"] != "MetaMap" {
        return Err(Problem::invalid("`penrose` has to hold names with values")
            .help("put lines such as `theme: dark` under it, or write `penrose-theme: dark`"));
    }
    // These come last and so win, because only they can be given with `-M`.
    let prefixed =
        fields(metadata).filter_map(|(name, value)| Some((name.strip_prefix("penrose-")?, value)));
    let mut info = Info::default();
    for (name, value) in fields(&section["c"]).chain(prefixed) {
        let list = value["c"].as_array().filter(|_| value["t"] == "MetaList");
        let values = list.map_or(std::slice::from_ref(value), Vec::as_slice);
        info.words.extend(values.iter().map(|value| (name.to_owned(), text_of(value))));
    }
    Ok(info)
}

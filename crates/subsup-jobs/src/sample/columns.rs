//! Which columns of a table are features.

use foldhash::HashSet;
use subsup_files::names::{key, words};
use subsup_files::{Column, Result, Table, Warnings, holds_ids, listed, quoted};

use super::SampleOptions;
use super::encoding::{Categories, Encoding, Feature};
use super::features::fits_single;
use super::profile::{Kind, Profile};

/// Columns of numbers that are seldom meant as features.
const SUSPECT: [&str; 7] = ["label", "class", "target", "index", "row", "cost", "price"];

/// The last word in the name of a list that a tokeniser wrote.
const TOKENS: [&str; 6] = ["ids", "mask", "masks", "tokens", "labels", "mapping"];

/// A shorter list is more likely a box, a point or a colour than an embedding.
const SHORTEST_EMBEDDING: usize = 16;

/// Why a column is no feature.
#[derive(Clone, Copy, PartialEq, Eq)]
enum LeftOut {
    /// The options ignore it, or name others.
    AsAsked,
    /// It gives the ids, the costs, a grouping, a limit or the existing rows, or is an index or a partition key.
    OtherPurpose,
    /// Its header or its values are those of ids.
    Ids,
    /// It holds text.
    Text,
    /// It has no values.
    Empty,
    /// It holds lists of whole numbers, such as token ids, and there are better features.
    Tokens,
    /// Other columns hold lists.
    BesideLists,
}

/// The features. The columns that are `taken` serve another purpose.
pub(super) fn choose(
    table: &Table,
    taken: &[Column],
    options: &SampleOptions,
    warnings: &Warnings,
) -> Result<Vec<Feature>> {
    let ignored: HashSet<_> = named(table, &options.ignore)?.into_iter().collect();
    let given = named(table, &options.columns)?;
    let profiles = Profile::of_all(table, &given)?;
    let mut chooser = Chooser { table, profiles, features: Vec::new(), left_out: Vec::new() };
    let typed = |column| {
        table.is_category(column)
            || options.categories.iter().any(|name| name.trim() == table.column_name(column))
    };
    let purpose = |column| if taken.contains(&column) { LeftOut::OtherPurpose } else { LeftOut::AsAsked };
    let mut keys = Vec::new();
    if given.is_empty() {
        for column in table.columns() {
            match chooser.profiles[column.index()].kind() {
                _ if ignored.contains(&column) || taken.contains(&column) => {
                    chooser.left_out.push((column, purpose(column)));
                }
                _ if holds_ids(table, column)? => chooser.left_out.push((column, LeftOut::Ids)),
                _ if table.is_key(column) => {
                    keys.push(table.column_name(column));
                    chooser.left_out.push((column, LeftOut::OtherPurpose));
                }
                Kind::Empty => chooser.left_out.push((column, LeftOut::Empty)),
                Kind::Text if !typed(column) => chooser.left_out.push((column, LeftOut::Text)),
                _ => chooser.take(column),
            }
        }
        chooser.prefer_embeddings(warnings);
        if !keys.is_empty() && !chooser.features.iter().any(|feature| chooser.is_long_list(feature)) {
            let cause = format!("an index or a partition key is no feature unless named: {}", listed(&keys));
            warnings.push(table.error(cause).with_option("columns"));
        }
    } else {
        let used: HashSet<_> = given.iter().filter(|column| !ignored.contains(column)).collect();
        given.iter().filter(|column| used.contains(column)).for_each(|&column| chooser.take(column));
        let others = table.columns().into_iter().filter(|column| !used.contains(column));
        chooser.left_out.extend(others.map(|column| (column, purpose(column))));
    }
    chooser.find_categories(typed, !given.is_empty(), warnings)?;
    if given.is_empty() && !chooser.features.is_empty() {
        chooser.warn(options, warnings)?;
    }
    chooser.finish()
}

/// How likely a column is to be what rows should be compared by, the least likely first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Rank {
    /// A single value, where no column has fractions.
    WholeNumber,
    Tokens,
    /// A single value, where some column has fractions.
    Measurement,
    Vector,
    Embedding,
}

/// The columns so far, sorted into features and others.
struct Chooser<'a> {
    table: &'a Table,
    profiles: Vec<Profile>,
    features: Vec<Feature>,
    left_out: Vec<(Column, LeftOut)>,
}

impl Chooser<'_> {
    fn is_long_list(&self, feature: &Feature) -> bool {
        self.profiles[feature.column.index()].width() >= SHORTEST_EMBEDDING
    }

    fn take(&mut self, column: Column) {
        let profile = &self.profiles[column.index()];
        let is_single = profile.first_list.iter().all(|&x| x.is_nan() || fits_single(x));
        let encoding = match profile.kind() {
            Kind::Truths => Encoding::Truth,
            _ => Encoding::Numbers { width: profile.width(), is_single },
        };
        self.features.push(Feature { column, encoding });
    }

    /// Keeps only the features of the highest [`Rank`].
    fn prefer_embeddings(&mut self, warnings: &Warnings) {
        let Self { table, profiles, features, left_out } = self;
        let has_fractions = features.iter().any(|feature| profiles[feature.column.index()].has_fractions);
        let is_tokens = |column: Column| {
            let is_named =
                words(table.column_name(column)).last().is_some_and(|end| TOKENS.contains(&&**end));
            is_named || profiles[column.index()].is_ragged
        };
        let rank = |column: Column| match &profiles[column.index()] {
            profile if profile.is_embedding() => Rank::Embedding,
            profile if profile.is_list() && is_tokens(column) => Rank::Tokens,
            profile if profile.is_list() => Rank::Vector,
            _ if has_fractions => Rank::Measurement,
            _ => Rank::WholeNumber,
        };
        let best = features.iter().map(|feature| rank(feature.column)).max();
        for Feature { column, .. } in features.extract_if(.., |feature| Some(rank(feature.column)) != best) {
            let is_list = profiles[column.index()].is_list();
            left_out.push((column, if is_list { LeftOut::Tokens } else { LeftOut::BesideLists }));
        }
        if best == Some(Rank::Tokens) {
            let names: Vec<_> = features.iter().map(|feature| table.column_name(feature.column)).collect();
            let cause = format!("the features look like token ids, and not an embedding: {}", listed(&names));
            warnings.push(table.error(cause).with_option("columns"));
        }
    }

    /// Encodes the features that hold text, or are `typed` as categories. Free text is refused if it was named.
    fn find_categories(
        &mut self,
        typed: impl Fn(Column) -> bool,
        were_named: bool,
        warnings: &Warnings,
    ) -> Result<()> {
        let is_text = |column: Column| self.profiles[column.index()].kind() == Kind::Text;
        let columns = self.features.iter().map(|feature| feature.column);
        let columns: Vec<_> = columns.filter(|&column| is_text(column) || typed(column)).collect();
        for (&column, categories) in columns.iter().zip(Categories::read(self.table, &columns)?) {
            let about = |cause| self.table.error(cause).in_column(self.table.column_name(column));
            let Some(at) = self.features.iter().position(|feature| feature.column == column) else {
                continue;
            };
            match categories.objection() {
                Some(cause) if were_named => return Err(about(cause.to_owned()).with_option("columns")),
                Some(cause) => {
                    warnings.push(about(format!("left out, since {cause}")));
                    self.features.remove(at);
                    self.left_out.push((column, LeftOut::Ids));
                }
                None => {
                    if let Some(doubt) = categories.doubt().filter(|_| !typed(column)) {
                        warnings.push(about(format!("read as categories, although {doubt}")));
                    }
                    self.features[at].encoding = Encoding::Categories(categories);
                }
            }
        }
        Ok(())
    }

    /// Warns of each guess that the user may not expect.
    fn warn(&self, options: &SampleOptions, warnings: &Warnings) -> Result<()> {
        let Self { table, profiles, features, left_out } = self;
        let warn_of = |which: &dyn Fn(Column, LeftOut) -> bool, cause: &str| {
            let columns = left_out.iter().filter(|&&(column, why)| which(column, why));
            let names: Vec<_> = columns.map(|left| table.column_name(left.0)).collect();
            if !names.is_empty() {
                warnings.push(table.error(format!("{cause}: {}", listed(&names))).with_option("columns"));
            }
        };
        let cause = "lists of whole numbers were left out, since they look like token ids, masks or labels";
        warn_of(&|_, why| why == LeftOut::Tokens, cause);
        if features.iter().any(|feature| profiles[feature.column.index()].is_list()) {
            if !features.iter().any(|feature| self.is_long_list(feature)) {
                let lists: Vec<_> =
                    features.iter().map(|feature| table.column_name(feature.column)).collect();
                let cause = format!(
                    "only the short lists in {} are compared, and other columns were left out",
                    listed(&lists)
                );
                warn_of(&|_, why| why == LeftOut::BesideLists, &cause);
            }
            return Ok(());
        }
        let mut names = features.iter().map(|feature| table.column_name(feature.column));
        if let Some(name) = names.find(|name| SUSPECT.contains(&&*key(name))) {
            let warning = table.error("taken as a feature, although its name suggests otherwise");
            warnings.push(warning.in_column(name).with_option("ignore"));
        }
        let given = options.id.iter().chain(&options.cost).chain(&options.reserved).chain(&options.ignore);
        let known: Vec<_> = given.map(String::as_str).chain(["id"]).map(key).collect();
        let mut ids = HashSet::default();
        for &(column, _) in left_out.iter().filter(|left| left.1 != LeftOut::AsAsked) {
            let is_numbers = profiles[column.index()].kind() == Kind::Numbers;
            if is_numbers && !known.contains(&key(table.column_name(column))) && holds_ids(table, column)? {
                ids.insert(column);
            }
        }
        warn_of(
            &|column, _| ids.contains(&column),
            "columns of numbers were left out, since they look like ids",
        );
        warn_of(
            &|_, why| why == LeftOut::Text,
            "text columns were left out; name them to use them as categories",
        );
        warn_of(&|_, why| why == LeftOut::Empty, "empty columns were left out");
        Ok(())
    }

    fn finish(self) -> Result<Vec<Feature>> {
        let Self { table, features, .. } = self;
        if features.is_empty() {
            let cause = format!(
                "no column of numbers is left to compare rows by; there are {}",
                listed(table.names())
            );
            return Err(table.error(cause).with_option("columns"));
        }
        Ok(features)
    }
}

/// The columns with these names, each once, where `name*` stands for all that begin so.
fn named(table: &Table, names: &[String]) -> Result<Vec<Column>> {
    let mut columns = Vec::new();
    for name in names {
        match name.strip_suffix('*') {
            Some(start) if table.find(&[name])?.is_none() => {
                let known = columns.len();
                columns
                    .extend(table.columns().into_iter().filter(|&c| table.column_name(c).starts_with(start)));
                if columns.len() == known {
                    return Err(table.error(format!("no column begins with {}", quoted(start))));
                }
            }
            _ => columns.push(table.column(name)?),
        }
    }
    let mut seen = HashSet::default();
    columns.retain(|&column| seen.insert(column));
    Ok(columns)
}

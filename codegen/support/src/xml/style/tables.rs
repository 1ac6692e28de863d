//! Fills the tables of a [`Style`], so that each distinct name, blank and form stands in them once.

use foldhash::{HashMap, HashMapExt};

use super::{
    BlankId, Form, FormId, Kind, Lead, NameId, Piece, Place, Run, Spelled, Style, last_line,
};

pub(super) const NO_BLANK: BlankId = 0;
/// What an entry in a table takes besides its text.
const BYTES_PER_ENTRY: usize = 160;

#[derive(Default)]
pub(super) struct Tables {
    pub style: Style,
    /// By blank.
    pub notes: Vec<BlankNote>,
    /// By name and kind: the run under way.
    pub latest: Vec<[Option<Latest>; 3]>,
    /// The memory that has not been reported yet.
    pub cost: usize,
    blank_ids: HashMap<Box<str>, BlankId>,
    skeleton_ids: HashMap<Box<str>, u32>,
    form_ids: HashMap<Form, FormId>,
    /// By skeleton: the form that had it last. Elements that take turns between a few forms find theirs here.
    recent_forms: Vec<Option<(Form, FormId)>>,
}

/// What spares a tidy document all searching for its white space.
#[derive(Clone, Copy)]
pub(super) struct BlankNote {
    pub last_line: BlankId,
    /// The latest white space before the first child of an element that has this indentation.
    pub child: BlankId,
    /// This white space as a lead, and the parent's indentation that it was worked out for.
    pub lead: (Lead, BlankId),
}

#[derive(Clone, Copy)]
pub(super) struct Latest {
    pub run: Run,
    pub form: Form,
}

impl Tables {
    /// Most documents would soon outgrow smaller maps, and growing one hashes all its keys again.
    pub fn new() -> Self {
        Self {
            skeleton_ids: HashMap::with_capacity(100),
            form_ids: HashMap::with_capacity(100),
            ..Self::default()
        }
    }

    pub fn name_id(&mut self, local: &str) -> NameId {
        self.style.name(local).unwrap_or_else(|| {
            let id = self.style.runs.len() as NameId;
            self.cost += 3 * BYTES_PER_ENTRY + local.len();
            self.style.runs.push(Default::default());
            self.latest.push([None; 3]);
            self.style.names.insert(local.into(), id);
            id
        })
    }

    pub fn blank_id(&mut self, blank: &str) -> BlankId {
        if let Some(&id) = self.blank_ids.get(blank) {
            return id;
        }
        let line = Some(last_line(blank)).filter(|line| line.len() < blank.len());
        let line = line.map(|line| self.blank_id(line));
        let id = self.notes.len() as BlankId;
        self.cost += BYTES_PER_ENTRY + 2 * blank.len();
        let lead = (Lead::Exactly(id), NO_BLANK);
        self.notes.push(BlankNote { last_line: line.unwrap_or(id), child: NO_BLANK, lead });
        self.style.blanks.push(blank.into());
        self.blank_ids.insert(blank.into(), id);
        id
    }

    pub fn skeleton_id(&mut self, skeleton: &str) -> u32 {
        self.skeleton_ids.get(skeleton).copied().unwrap_or_else(|| {
            let id = self.style.skeletons.len() as u32;
            self.cost += BYTES_PER_ENTRY + 2 * skeleton.len();
            let quote = skeleton.chars().find(|character| matches!(character, '"' | '\''));
            self.style.first_quote = self.style.first_quote.or(quote);
            self.style.skeletons.push(skeleton.into());
            self.recent_forms.push(None);
            self.skeleton_ids.insert(skeleton.into(), id);
            id
        })
    }

    /// The lead of a child that stands behind `gap`.
    #[inline(never)]
    pub fn lead(&mut self, gap: BlankId, parent_line: BlankId) -> Lead {
        let added = self.style.blank(gap).strip_prefix(self.style.blank(parent_line));
        let added = added.filter(|added| parent_line != NO_BLANK && !added.contains(['\n', '\r']));
        let lead = match added.map(str::to_owned) {
            Some(added) => {
                let added = self.blank_id(&added);
                self.style.indent.get_or_insert(added);
                Lead::Deeper(added)
            }
            None => Lead::Exactly(gap),
        };
        self.notes[gap as usize].lead = (lead, parent_line);
        lead
    }

    /// Returns the run that an element of this form belongs to, which is a new one if the form has changed.
    pub fn run(&mut self, name: NameId, kind: Kind, offset: u64, form: Form) -> Run {
        let start = match self.latest[name as usize][kind as usize] {
            Some(latest) if latest.form == form => return latest.run,
            Some(_) => offset,
            None => 0,
        };
        let recent = self.recent_forms[form.skeleton as usize].filter(|recent| recent.0 == form);
        let run = Run::new(start, recent.map_or_else(|| self.form_id(form), |(_, id)| id));
        self.cost += 2 * size_of::<Run>();
        self.style.runs[name as usize][kind as usize].push(run);
        self.latest[name as usize][kind as usize] = Some(Latest { run, form });
        run
    }

    fn form_id(&mut self, form: Form) -> FormId {
        let id = *self.form_ids.entry(form).or_insert_with(|| {
            // Beyond what a run can count, an element takes another's form. What it says is written all the same.
            if self.style.forms.len() < 1 << Run::FORM_BITS {
                self.style.forms.push(form);
            }
            self.cost += BYTES_PER_ENTRY;
            let id = self.style.forms.len() as FormId - 1;
            self.style.first_empty =
                self.style.first_empty.or(form.opening.is_empty().then_some(id));
            id
        });
        self.recent_forms[form.skeleton as usize] = Some((form, id));
        id
    }

    pub fn keep_unparsed(&mut self, offset: u64, form: FormId) {
        self.cost += BYTES_PER_ENTRY / 2;
        self.style.unparsed.insert(offset, form);
    }

    pub fn keep_blank(&mut self, place: Place, name: NameId, blank: BlankId) {
        self.cost += BYTES_PER_ENTRY / 2;
        self.style.odd_blanks.insert(place, (name, blank));
    }

    pub fn keep_text(&mut self, place: Place, spelled: Spelled) {
        self.cost += BYTES_PER_ENTRY + spelled.size();
        match place {
            (offset, Piece::Attribute(number)) => {
                self.style.odd_values.push(((offset, number), spelled))
            }
            _ => drop(self.style.odd_texts.insert(place, spelled)),
        }
    }
}

//! Writes the entities. The YAML libraries cannot write comments, and those carry the evidence.

use std::fmt::{self, Display, Write as _};
use std::io::{self, Write};

use fieldbind::knx::Group;

use super::Plan;
use super::entity::Entity;
use super::singles::Reason;
use crate::output::text::{count, is_unsafe, text};

/// Text in double quotes. YAML reads it back as it was, and it cannot end a comment.
struct Scalar<'a>(&'a str);

/// Text that stays on its line.
struct Comment<'a>(&'a str);

/// YAML allows these nowhere in a file.
fn needs_escape(c: char) -> bool {
    is_unsafe(c) || matches!(c, '\u{feff}' | '\u{fffe}' | '\u{ffff}')
}

impl Display for Scalar<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\"{}\"", Comment(&self.0.replace('\\', "\\\\").replace('"', "\\\"")))
    }
}

impl Display for Comment<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|c| {
            if needs_escape(c) { write!(f, "\\u{:04X}", u32::from(c)) } else { f.write_char(c) }
        })
    }
}

pub(super) fn write(plan: &Plan<'_>, output: &mut dyn Write) -> io::Result<()> {
    let all = plan.addresses.usable.len() + plan.addresses.unusable.len();
    writeln!(
        output,
        "# The KNX entities of Home Assistant, written by fieldbind. Check each against the evidence above it."
    )?;
    writeln!(
        output,
        "# They use {} of {}. The others are listed at the end.",
        all - plan.left_out.len(),
        count(all, "group address", "group addresses")
    )?;
    if plan.addresses.usable.iter().any(|address| address.group.is_secure()) {
        writeln!(
            output,
            "# Some addresses are secured, so the integration needs the keyring from ETS."
        )?;
    }
    writeln!(output, "knx:{}", if plan.entities.is_empty() { " {}" } else { "" })?;
    for entities in plan.entities.chunk_by(|a, b| a.platform == b.platform) {
        writeln!(output, "  {}:", entities[0].platform.key())?;
        entities.iter().try_for_each(|one| entity(one, plan, output))?;
    }
    left_out(plan, output)
}

fn entity(entity: &Entity, plan: &Plan<'_>, output: &mut dyn Write) -> io::Result<()> {
    writeln!(output, "    # Evidence: {}.", Comment(&entity.evidence.join("; ")))?;
    writeln!(output, "    - name: {}", Scalar(&entity.name))?;
    for (key, position, reason) in &entity.addresses {
        let address = &plan.addresses.usable[*position];
        let comma = if reason.is_empty() { "" } else { ", " };
        writeln!(
            output,
            "      {key}: \"{}\"  # {}{comma}{}",
            address.number,
            Scalar(address.group.name()),
            Comment(reason)
        )?;
    }
    entity.settings.iter().try_for_each(|(key, value)| writeln!(output, "      {key}: {value}"))?;
    writeln!(output)
}

fn left_out(plan: &Plan<'_>, output: &mut dyn Write) -> io::Result<()> {
    let scenes: Vec<Group<'_>> = plan
        .left_out
        .iter()
        .filter(|(_, reason)| *reason == Reason::NoSceneNumber)
        .map(|(group, _)| *group)
        .collect();
    if !scenes.is_empty() {
        writeln!(
            output,
            "# To use one of these scenes, put it under `scene:` and give it its number. That is the value on the bus plus one."
        )?;
    }
    for group in &scenes {
        writeln!(
            output,
            "#    - name: {}\n#      address: \"{}\"\n#      scene_number:",
            Scalar(group.name()),
            text(group.address())
        )?;
    }
    writeln!(
        output,
        "{}# Left out: {}.",
        if scenes.is_empty() { "" } else { "\n" },
        count(plan.left_out.len(), "address", "addresses")
    )?;
    for (group, reason) in &plan.left_out {
        let reason = match reason {
            Reason::NoSceneNumber => "nothing tells the number of its scene",
            Reason::Other(reason) => reason,
        };
        let address = group.address().map_or("?".into(), |address| address.to_string());
        let ty = group.datapoint_type().map(|ty| format!(" ({})", ty.id()));
        writeln!(output, "#   {address} {}{}: {reason}", Scalar(group.name()), text(ty))?;
    }
    Ok(())
}

//! An application program with one device's settings, or with none.

use std::borrow::Cow;
use std::sync::OnceLock;

use fieldbind_support::Element;
use fieldbind_support::value::Ref;

use super::dynamic::{self, Evaluation};
use super::evaluations::{Evaluations, SharedEvaluation};
use super::modules::Modules;
use super::program::Program;
use super::schema::{
    DeviceInstance, EnumerationOption, ParameterDefinition, ParameterInstanceRef, ParameterKind,
    ParameterRef, ParameterType,
};
use super::{ids, secrecy, template};

/// What is worked out once for a setup. It borrows nothing, so that the views stay covariant.
#[derive(Default)]
pub(super) struct Cache {
    modules: OnceLock<Modules>,
    /// The positions of the device's parameter values, sorted by id.
    values: OnceLock<Vec<usize>>,
    evaluation: OnceLock<SharedEvaluation>,
}

#[derive(Clone, Copy)]
pub(super) struct Setup<'a> {
    pub(super) program: Program<'a>,
    /// Without a device, `program` has to be read whole.
    pub(super) device: Option<&'a DeviceInstance>,
    pub(super) cache: &'a Cache,
    pub(super) evaluations: &'a Evaluations,
}

/// The position of a module instance in [`Modules`]. `None` is the program itself.
pub(super) type Scope = Option<usize>;

impl<'a> Setup<'a> {
    pub(super) fn modules(self) -> &'a Modules {
        let modules = self.cache.modules.get_or_init(|| match self.device {
            Some(device) => Modules::of_device(self.running().program, device.module_instances()),
            None => Modules::of_product(self.running().program),
        });
        self.program.spend(modules.longest_search() / 4);
        modules
    }

    fn running(self) -> Self {
        Self { program: Program { is_running: true, ..self.program }, ..self }
    }

    /// Needs the whole program.
    pub(super) fn evaluation(self) -> &'a Evaluation {
        let shared = self.cache.evaluation.get_or_init(|| self.evaluations.of(self));
        shared.get_or_init(|| dynamic::evaluate(self.running()))
    }

    /// The module instance that a device's id lies in. `None` if the device does not have it.
    pub(super) fn scope_of(self, id: &str) -> Option<Scope> {
        match ids::split_instance(self.program.relative(id)).0 {
            Some(instance) => self.modules().position(instance).map(Some),
            None => Some(None),
        }
    }

    /// The instance in or around `scope` that an id of the program belongs to.
    pub(super) fn owner(self, scope: Scope, id: &str) -> Scope {
        let definition = ids::split_definition(self.program.relative(id)).0;
        let modules = scope.filter(|_| !definition.is_empty()).map(|_| self.modules())?;
        modules.chain(scope).find(|&position| modules.get(position).definition == definition)
    }

    /// The device's relative id for an id of the program, as seen from `scope`.
    pub(super) fn instance_id(self, scope: Scope, id: &str) -> String {
        let relative = self.program.relative(id);
        let id = match self.owner(scope, id) {
            Some(owner) => ids::in_instance(&self.modules().get(owner).id, relative),
            None => relative.to_owned(),
        };
        self.program.spend(8 + id.len() / 8);
        id
    }

    /// What the project states for a parameter.
    pub(super) fn stated(self, scope: Scope, id: &str) -> Option<&'a ParameterInstanceRef> {
        let values = self.device?.parameter_instance_refs();
        let key = |position: usize| self.program.relative(&values[position].ref_id);
        let sorted = self.cache.values.get_or_init(|| {
            let mut sorted: Vec<_> = (0..values.len()).collect();
            sorted.sort_by_key(|&position| key(position));
            sorted
        });
        let find = |id: &str| sorted.binary_search_by_key(&id, |&position| key(position)).ok();
        let id = self.instance_id(scope, id);
        let found = find(&id).or_else(|| {
            // In a sub-module, the id may or may not repeat the sub-module's segment.
            let (instance, rest) = ids::split_instance(&id);
            find(&ids::join(instance?, ids::split_definition(rest).1))
        });
        let found = found.map(|position| &values[sorted[position]]);
        let length = found.and_then(|it| it.value.as_ref()).map_or(0, |it| it.expose().len());
        self.program.spend(2 * sorted.len().max(1).ilog2() as usize + length / 8);
        found
    }

    /// The project's value, or else the default. The program's assignments are not applied.
    pub(super) fn value(self, scope: Scope, reference: &'a ParameterRef) -> Option<Cow<'a, str>> {
        let stated = self.stated(scope, &reference.id).and_then(|it| it.value.as_ref());
        stated
            .map(|value| value.expose().as_str().into())
            .or_else(|| self.default_value(scope, reference))
    }

    pub(super) fn default_value(
        self,
        scope: Scope,
        reference: &'a ParameterRef,
    ) -> Option<Cow<'a, str>> {
        let program = self.program;
        let found = program.any(&reference.ref_id)?;
        let definition = found.get::<ParameterDefinition>()?;
        if let Some(ParameterKind::Text(_)) = self.kind(definition) {
            let text = program.text(&reference.id, "Value", reference.value.as_ref());
            let text = text.or(program.text(&definition.id, "Value", Some(&definition.value)))?;
            return Some(self.fill(text, scope, None));
        }
        let value = reference.value.as_ref().unwrap_or(&definition.value);
        program.spend(value.len() / 8);
        match found.get::<super::schema::Parameter>().and_then(|it| it.base_value.as_ref()) {
            Some(argument) => {
                let base = self.modules().number(scope, argument)?;
                Some(base.checked_add(value.trim().parse().ok()?)?.to_string().into())
            }
            None => Some(value.as_str().into()),
        }
    }

    pub(super) fn kind(self, definition: &ParameterDefinition) -> Option<&'a ParameterKind> {
        let ty = self.program.find::<ParameterType>(&definition.parameter_type)?;
        let kind = ty.stated(&ty.kind)?;
        if let ParameterKind::Enumeration(ty) = kind {
            // Whoever asks goes on to search the options.
            self.program.spend(ty.options.len() / 4);
        }
        Some(kind)
    }

    /// Fills the placeholders of a manufacturer's text. No secret gets into it.
    pub(super) fn fill(
        self,
        text: &'a str,
        scope: Scope,
        parameter: Option<&Ref<ParameterRef>>,
    ) -> Cow<'a, str> {
        let shown = || self.shown_value(scope, self.program.find(parameter?)?);
        let argument = |name: &str| {
            let modules = self.program.spend(4).then(|| self.modules())?;
            let value = modules.argument_named(scope, name)?;
            self.program.spend(value.len()).then(|| value.to_owned())
        };
        let filled = self.conceal(template::fill(text, &shown, &argument), scope, parameter);
        self.program.spend(text.len() / 16);
        if let Cow::Owned(made) = &filled
            && !self.program.is_running
        {
            self.program.account.answer(made.capacity());
        }
        filled
    }

    /// Takes the value of a secret parameter out of a text, since ETS stores texts that it has filled.
    pub(super) fn conceal(
        self,
        text: Cow<'a, str>,
        scope: Scope,
        parameter: Option<&Ref<ParameterRef>>,
    ) -> Cow<'a, str> {
        let secret = || {
            let reference = self.program.find::<ParameterRef>(parameter?)?;
            let value = self.stated(scope, &reference.id)?.value.as_ref()?.expose().trim();
            let is_inside = !value.is_empty() && text.contains(value);
            (is_inside && secrecy::is_secret(self.program, reference)).then_some(value)
        };
        match secret() {
            Some(value) => text.replace(value, secrecy::HIDDEN).into(),
            None => text,
        }
    }

    fn shown_value(self, scope: Scope, reference: &'a ParameterRef) -> Option<String> {
        let value = self.program.spend(4).then(|| self.value(scope, reference))??;
        if !value.is_empty() && secrecy::is_secret(self.program, reference) {
            return Some(secrecy::HIDDEN.into());
        }
        let kind = self.program.find(&reference.ref_id).and_then(|it| self.kind(it));
        let Some(ParameterKind::Enumeration(ty)) = kind else { return Some(value.into_owned()) };
        let option = option_of(&ty.options, value.trim().parse().ok()?)?;
        Some(
            self.fill(self.program.text(&option.id, "Text", option.text.as_ref())?, scope, None)
                .into(),
        )
    }
}

/// The option that has this value. One whose own value did not parse has none.
pub(super) fn option_of(options: &[EnumerationOption], value: i64) -> Option<&EnumerationOption> {
    options
        .iter()
        .find(|option| i64::from(option.value) == value && option.stated(&option.value).is_some())
}

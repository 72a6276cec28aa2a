//! What the app's lists offer.

use serde_json::{Value, json};

use super::form::Form;
use crate::code::{Crc, FAMILIES};
use crate::diagnostic::{Result, capitalised};
use crate::kinds::KINDS;
use crate::lecture;
use crate::spec::Role;

pub(super) fn catalogue() -> Result<Value> {
    let kinds = KINDS.iter().map(|row| {
        let kind = &row.definition;
        json!({"name": kind.name, "title": kind.title, "takes": capitalised(kind.takes.noun())})
    });
    let roles = Role::ALL.map(|role| json!({"name": role.name(), "title": capitalised(role.noun())}));
    let families = FAMILIES.into_iter().map(|(_, example, _)| example.to_string());
    let examples = lecture::examples()?.into_iter().filter_map(|example| {
        Some(json!({"name": example.id, "title": example.what, "form": Form::of(&example.request()?)}))
    });
    Ok(json!({
        "version": env!("CARGO_PKG_VERSION"),
        "kinds": kinds.collect::<Value>(),
        "roles": roles,
        "codes": families.chain(Crc::catalogue().filter_map(|crc| crc.name)).collect::<Value>(),
        "examples": examples.collect::<Value>(),
    }))
}

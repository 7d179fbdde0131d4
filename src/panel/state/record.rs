//! What one call leaves for the next, and its bytes.

use serde::{Deserialize, Serialize};

use crate::panel::trust::Trust;
use crate::screen::{Geometry, Moment, Scene, Screen, StoredScene};
use crate::text::Rom;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Record {
    pub rom: Rom,
    pub scene: Scene,
    pub trust: Trust,
    /// When it was stored. It is zero for a record that never was.
    pub written: Moment,
}

/// The format, in `postcard`'s encoding. Its fields are stored by position, so they can never change.
#[derive(Serialize, Deserialize)]
struct Version2 {
    rom: Rom,
    scene: StoredScene,
    shown: Option<Screen>,
    healed: Option<Moment>,
}

/// A record as the state file holds it.
#[derive(Debug, PartialEq, Eq)]
pub struct Encoded {
    pub record: Vec<u8>,
    /// This is empty if the scene needs no annex.
    pub annex: Vec<u8>,
    pub is_painting: bool,
    pub written: Moment,
}

impl Record {
    pub fn encode(&self) -> postcard::Result<Encoded> {
        let (scene, annex) = self.scene.to_stored();
        // The format has no word for a panel that is initialised but unknown. A doubtful blank one is treated alike.
        let unknown = (self.trust == Trust::Unknown).then(|| Screen::blank(self.scene.geometry()));
        let shown = self.trust.screen().cloned().or(unknown);
        Ok(Encoded {
            record: postcard::to_stdvec(&Version2 { rom: self.rom, scene, shown, healed: self.trust.healed() })?,
            annex: annex.map_or(Ok(Vec::new()), |annex| postcard::to_stdvec(&annex))?,
            is_painting: self.trust.is_cut_short(),
            written: self.written,
        })
    }

    /// The result is untrusted until [`Self::is_sound`] has passed it.
    pub fn decode(encoded: &Encoded) -> Option<Self> {
        let Version2 { rom, scene, shown, healed } = postcard::from_bytes(&encoded.record).ok()?;
        let trust = match (shown, healed) {
            (None, _) => Trust::Uninitialised,
            (Some(screen), _) if encoded.is_painting => Trust::CutShort(screen),
            (Some(screen), None) => Trust::Doubtful(screen),
            (Some(screen), Some(at)) => Trust::Healed(screen, at),
        };
        let scene = Scene::from_stored(scene, postcard::from_bytes(&encoded.annex).ok());
        Some(Self { rom, scene, trust, written: encoded.written })
    }

    pub fn is_sound(&self, geometry: Geometry) -> bool {
        self.scene.is_sound(geometry) && self.trust.screen().is_none_or(|screen| screen.is_sound(geometry))
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;
    use crate::bus::Light;
    use crate::screen::{Call, Lifetime, LightSetting, Owner, PageLight, Place};

    /// Release 0.2.0 wrote this, with pages, a notice, glyphs, a light and the roles of four commands.
    const RECORD: &[u8] = include_bytes!("../../../tests/fixtures/state-2/pages.record");
    /// The annex of that scene once `net` has a lifetime and a red light.
    const ANNEX: &[u8] = include_bytes!("../../../tests/fixtures/state-2/pages.annex");

    fn encoded(record: &[u8], annex: &[u8]) -> Encoded {
        Encoded { record: record.into(), annex: annex.into(), is_painting: false, written: Moment(1) }
    }

    fn with_annex() -> Record {
        let mut record = Record::decode(&encoded(RECORD, &[])).unwrap();
        let call = Call { owner: Owner(Moment(5)), now: Moment(5) };
        let mut pen = record.scene.pen(&Place::Page("net".parse().unwrap()), call).unwrap();
        pen.renew(Some(Lifetime::For(Duration::from_secs(60))));
        pen.set_light(PageLight { setting: Some(LightSetting::Colour([255, 0, 0])), is_urgent: true });
        record
    }

    #[test]
    fn the_format_is_byte_for_byte_that_of_its_release() {
        let record = Record::decode(&encoded(RECORD, &[])).unwrap();
        assert!(record.is_sound(Geometry::new(16, 2)));
        assert_eq!(record.scene.light, Light { on: true, percent: 40, colour: [255, 128, 0], contrast: Some(60) });
        assert_eq!(record.encode().unwrap(), encoded(RECORD, &[]));
        assert_eq!(with_annex().encode().unwrap().annex, ANNEX);
    }

    #[test]
    fn a_command_that_knows_no_annex_paints_the_same_screen_and_loses_nothing() {
        let (new, now) = (with_annex(), Moment(6));
        let old = Record::decode(&encoded(&new.encode().unwrap().record, &[])).unwrap();
        assert_eq!(old.scene.compose(now, &[]), new.scene.compose(now, &[]));
        assert_eq!(Record::decode(&encoded(&old.encode().unwrap().record, ANNEX)), Some(new));
    }
}

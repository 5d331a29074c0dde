//! The checks that stop the build of a faulty definition. test/own-protocol/ has their messages.

use manet_core::vetting::{Fault, fault};
use manet_core::{Definition, PROTOCOLS, Parameter};

fn mine(name: &'static str, type_name: &'static str) -> Definition {
    Definition {
        name,
        type_name,
        parameters: &[],
        ..PROTOCOLS[0]
    }
}

#[test]
fn a_name_must_be_well_spelt_and_free() {
    let second = |name, type_name| {
        let both = [mine("my-first", "MyFirst"), mine(name, type_name)];
        fault(PROTOCOLS, &both, 1)
    };
    assert!(second("my-second", "MySecond").is_none());
    for (name, type_name) in [
        ("my_own", "MyOwn"),
        ("2own", "2Own"),
        ("my-own", "myOwn"),
        ("my-own", "My_Own"),
        ("my-own", "MyOwner"),
    ] {
        let found = second(name, type_name);
        assert!(matches!(found, Some(Fault::Spelling)), "{name} {type_name}");
    }
    for (name, type_name) in [
        ("aomrlm", "Aomrlm"),
        ("fast-phy", "FastPhy"),
        ("myfirst", "Myfirst"),
    ] {
        let found = second(name, type_name);
        assert!(matches!(found, Some(Fault::NameTaken)), "{name}");
    }
}

#[test]
fn a_parameter_must_be_well_spelt_free_and_in_its_range() {
    let beside_alpha = |name, default| {
        let real = |name, default| Parameter::real(name, default, [0.0, 1.0], "");
        let parameters = vec![real("Alpha", 0.0), real(name, default)].leak();
        let definition = Definition {
            parameters,
            ..mine("mine", "Mine")
        };
        fault(&[], &[definition], 0)
    };
    assert!(beside_alpha("Beta", 1.0).is_none());
    let found = beside_alpha("beta", 1.0);
    assert!(matches!(found, Some(Fault::ParameterSpelling)));
    for name in ["ALPHA", "HelloMode", "LinkPatience"] {
        let found = beside_alpha(name, 1.0);
        assert!(matches!(found, Some(Fault::ParameterTaken)), "{name}");
    }
    for default in [-0.1, 1.1] {
        assert!(matches!(
            beside_alpha("Beta", default),
            Some(Fault::Default)
        ));
    }
}

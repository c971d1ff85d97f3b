//! Keeps one of each set of modules that differ only in name.

use std::collections::{HashMap, HashSet};

use super::source::{INDENT, Source, instance};

/// The distinct `modules`, in their order, each under a name that suits all of its instances.
pub fn distinct(mut modules: Vec<Source>, root: &str) -> Vec<Source> {
    // A child's name is longer than its parent's, so children are settled first.
    let mut order: Vec<_> = (0..modules.len()).collect();
    order.sort_by_key(|&i| std::cmp::Reverse(modules[i].name.len()));
    let (mut by_text, mut kept_for) = (HashMap::new(), HashMap::new());
    let mut users = vec![Vec::new(); modules.len()];
    for i in order {
        retype(&mut modules[i], &kept_for);
        let Source { name, ports, lines } = &modules[i];
        let (kept, kept_name) =
            by_text.entry((ports.clone(), lines.clone())).or_insert((i, name.clone()));
        kept_for.insert(name.clone(), kept_name.clone());
        users[*kept].push(name.clone());
    }

    let mut kept: Vec<_> = modules.into_iter().zip(users).filter(|own| !own.1.is_empty()).collect();
    let (mut taken, mut names) = (HashSet::new(), HashMap::new());
    for (module, users) in &mut kept {
        let wanted = name_for(users, root);
        let numbered = (2..).map(|number| format!("{wanted}_{number}"));
        let name =
            [wanted.clone()].into_iter().chain(numbered).find(|name| taken.insert(name.clone()));
        let name = name.expect("numbers do not run out");
        names.insert(std::mem::replace(&mut module.name, name.clone()), name);
    }
    kept.iter_mut().for_each(|own| retype(&mut own.0, &names));
    kept.into_iter().map(|own| own.0).collect()
}

/// Makes each instance one of the module that `names` gives for its own.
fn retype(module: &mut Source, names: &HashMap<String, String>) {
    for line in &mut module.lines {
        if let Some((kind, name)) = instance(line)
            && let Some(kind) = names.get(kind)
        {
            *line = format!("{INDENT}{kind} {name}(");
        }
    }
}

/// The instances' path without its indices. If they have several paths, their commonest own name.
fn name_for(users: &[String], root: &str) -> String {
    let path = |user: &String| -> Vec<String> {
        let steps = user[root.len()..].split('$').skip(1);
        steps.filter(|step| step.parse::<usize>().is_err()).map(str::to_owned).collect()
    };
    let paths: Vec<_> = users.iter().map(path).collect();
    if paths.iter().all(|path| *path == paths[0]) {
        return paths[0].iter().fold(root.to_owned(), |name, step| format!("{name}${step}"));
    }
    let own_names = || paths.iter().filter_map(|path| path.last());
    let commonest = own_names().max_by_key(|&name| own_names().filter(|&own| own == name).count());
    format!("{root}$shared${}", commonest.expect("only the root has no name of its own"))
}

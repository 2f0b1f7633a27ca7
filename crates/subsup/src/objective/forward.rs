//! Objectives that wrap another.

/// Implements [`Objective`](super::Objective) for a wrapper by forwarding to one of its fields. Further
/// arguments are methods of its own.
macro_rules! forward_objective {
    ($wrapper:ty, $field:tt $(, $own:item)*) => {
        impl $crate::Objective for $wrapper {
            $($own)*

            fn items(&self) -> usize {
                self.$field.items()
            }

            fn is_submodular(&self) -> bool {
                self.$field.is_submodular()
            }

            fn state(&self) -> Box<dyn $crate::State + '_> {
                self.$field.state()
            }

            fn total(&self) -> Option<f64> {
                self.$field.total()
            }

            fn granularity(&self) -> f64 {
                self.$field.granularity()
            }

            fn error_bound(&self, size: usize) -> $crate::objective::ErrorBound {
                self.$field.error_bound(size)
            }

            fn pass_work(&self) -> u64 {
                self.$field.pass_work()
            }

            fn relaxation(&self, scope: &$crate::relaxation::Scope<'_>) -> Option<Box<dyn $crate::relaxation::Relaxation + '_>> {
                self.$field.relaxation(scope)
            }

            fn swapping_state(&self, scope: &$crate::relaxation::Scope<'_>) -> Option<Box<dyn $crate::State + '_>> {
                self.$field.swapping_state(scope)
            }

            fn scanning_state(&self) -> Box<dyn $crate::State + '_> {
                self.$field.scanning_state()
            }
        }
    };
}

pub(super) use forward_objective;

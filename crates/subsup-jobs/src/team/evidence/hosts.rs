//! Which host serves a model, from the name that Inspect AI or LiteLLM gives it.

/// Prefixes that name a client, and are followed by the host.
const CLIENTS: [&str; 5] =
    ["openai-api", "openai-api-completions", "litellm", "litellm-proxy", "litellm_proxy"];

/// Makers whose client can reach a cloud, as in `anthropic/vertex/MODEL`.
const MAKERS: [&str; 4] = ["openai", "anthropic", "google", "mistral"];
const CLOUDS: [&str; 3] = ["azure", "vertex", "bedrock"];

/// What LiteLLM calls a host, in the order of trying.
const SPELLINGS: [(&str, &[&str]); 9] = [
    ("azure", &["azure_ai"]),
    ("azureai", &["azure_ai", "azure"]),
    ("bedrock", &["bedrock_mantle"]),
    ("fireworks", &["fireworks_ai"]),
    ("google", &["gemini"]),
    ("grok", &["xai"]),
    ("hf-inference-providers", &["huggingface"]),
    ("together", &["together_ai"]),
    ("vertex", &["vertex_ai"]),
];

/// The pairs of a host and a model that a name may stand for, with the likeliest first.
pub(super) fn readings(name: &str) -> Vec<(&str, &str)> {
    let Some((mut host, mut model)) = name.split_once('/') else { return Vec::new() };
    if let Some(inner) = model.split_once('/')
        && (CLIENTS.contains(&host) || (MAKERS.contains(&host) && CLOUDS.contains(&inner.0)))
    {
        (host, model) = inner;
    }
    let others = SPELLINGS.iter().filter(|spelling| spelling.0 == host).flat_map(|spelling| spelling.1);
    [host].into_iter().chain(others.copied()).map(|host| (host, model)).collect()
}

/// Whether LiteLLM's `provider` is this host, or one of its interfaces, such as `vertex_ai-language-models`.
pub(super) fn is_at(provider: &str, host: &str) -> bool {
    provider
        .strip_prefix(host)
        .is_some_and(|rest| matches!(rest, "" | "_converse" | "_chat") || rest.starts_with('-'))
}

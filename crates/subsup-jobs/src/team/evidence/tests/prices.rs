use super::*;

fn litellm(agents: &[&str], prompt: u32) -> Read {
    let price = |input: u32, host: &str| json!({"input_cost_per_token": input, "output_cost_per_token": 0, "litellm_provider": host});
    let list = json!({
        "m": with(price(1, "openai"), json!({"aliases": ["m-short"], "input_cost_per_token_above_1k_tokens": 9})),
        "azure/m": price(2, "azure"),
        "azure_ai/N": price(3, "azure_ai"),
        "g": price(4, "vertex_ai-language-models"),
        "gemini/g": price(5, "gemini"),
        "us.lab.n-v1:0": price(6, "bedrock_converse"),
        "lab/tiered": {"tiered_pricing": [price(7, ""), with(price(8, ""), json!({"range": [500, 9000]}))]},
        "m-latest": {"alias_of": "m"},
        "circle": {"alias_of": "circle"},
    });
    let rows: String = agents.iter().map(|agent| format!("{agent},x,1,{prompt},1\n")).collect();
    let results = format!("agent,question,correct,input_tokens,output_tokens\n{rows}");
    try_read(&[("r.csv", results), ("prices", list.to_string())], Billing::Tokens, json!({})).unwrap()
}

#[test]
fn a_name_finds_the_price_at_its_own_host() {
    for (agent, price) in [
        ("openai/m-latest", 1.0),
        ("m-short", 1.0),
        ("openai/azure/m", 2.0),
        ("azureai/n", 3.0),
        ("mistral/azure/N", 3.0),
        ("google/vertex/g", 4.0),
        ("google/g", 5.0),
        ("bedrock/us.lab.n-v1:0", 6.0),
        ("anthropic/bedrock/us.lab.n-v1:0", 6.0),
        ("openai-api/lab/tiered", 7.0),
    ] {
        assert_eq!(litellm(&[agent], 1).costs(0), [price], "{agent}");
    }
    let elsewhere = ["m", "anthropic/vertex/m", "azure/m-latest", "openrouter/openai/m", "circle"];
    assert_eq!(litellm(&elsewhere, 1).evidence.unpriced, elsewhere[1..]);
}

#[test]
fn a_prompt_beyond_the_base_price_is_warned_of() {
    assert_eq!(litellm(&["m", "lab/tiered"], 500).said, "");
    litellm(&["m"], 1001).assert_says("over 1000 tokens");
    litellm(&["lab/tiered"], 501).assert_says("over 500 tokens");
}

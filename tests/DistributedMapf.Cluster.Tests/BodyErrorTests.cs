using System.Text;
using DistributedMapf.Silo;

namespace DistributedMapf.Cluster.Tests;

public sealed class BodyErrorTests
{
    private const string Kinds = "a job needs one \"kind\": solve, graph, simulate, pipeline, deliver, replan";
    private const string WrongValue = "has the wrong type, or a value that is not allowed";

    [Theory]
    [InlineData("{}", $"body: {Kinds}")]
    [InlineData("""{"kind": "dance"}""", $"body:1: {Kinds}")]
    [InlineData("""{"map": "", "kind": 5}""", $"body:1: {Kinds}")]
    [InlineData("""{"kind": null}""", $"body:1: $.kind {WrongValue}")]
    [InlineData("""{"kind": "solve", "kind": "graph"}""", $"body:1: $.kind {WrongValue}")]
    [InlineData("""{"kind": "solve", "$id": 1}""", $"body:1: $.$id {WrongValue}")]
    [InlineData("""{"kind": "solve"}""", "body:1: $ lacks 'map'")]
    [InlineData("""{"kind": "solve", "count": "x"}""", $"body:1: $.count {WrongValue}")]
    [InlineData("""{"kind": "solve", "count": "x", "mop": 1}""", $"body:1: $.count {WrongValue}")]
    [InlineData("""{"kind": "solve", "mop": 1, "count": "x"}""", "body:1: there is no field $.mop")]
    [InlineData("{\"map\": \"\",\n\"a.b\": 1,\n\"kind\": \"solve\"}", "body:2: there is no field $['a.b']")]
    [InlineData("""{"kind": "solve", "map": "", "map": ""}""", $"body:1: $.map {WrongValue}")]
    [InlineData(
        """{"kind": "solve", "map": "", "agents": [{"name": "a"}]}""",
        "body:1: $.agents[0] lacks 'start', 'goal'")]
    [InlineData(
        """{"kind": "solve", "map": "", "rules": {"motion": {"speed": 1}}}""",
        "body:1: there is no field $.rules.motion.speed")]
    [InlineData("""{"kind": "solve", "map": "", "discriminator": 1}""", "body:1: there is no field $.discriminator")]
    [InlineData("""{"kind": "solve", "map": }""", "body:1: the JSON is damaged or cut short at column 26")]
    public void A_wrong_job_is_refused_for_its_first_fault(string body, string message) =>
        Assert.Equal(message, Refusal<JobBody>(body, HttpJson.Strict));

    [Theory]
    [InlineData("""{"battery": {"reached": 1}}""", "body:1: $ lacks 'reached'")]
    [InlineData("""{"battery": 1, "reached": "x"}""", $"body:1: $.reached {WrongValue}")]
    [InlineData("[]", $"body:1: $ {WrongValue}")]
    public void An_unknown_field_is_not_taken_for_the_fault_of_a_report(string body, string message) =>
        Assert.Equal(message, Refusal<ProgressReport>(body, HttpJson.Lenient));

    private static string Refusal<T>(string body, System.Text.Json.JsonSerializerOptions options) =>
        Assert.Throws<InputException>(() => JsonBody.Parse<T>(Encoding.UTF8.GetBytes(body), options)).Message;
}

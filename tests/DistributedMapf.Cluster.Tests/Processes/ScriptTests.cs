using System.Net;
using System.Text;

namespace DistributedMapf.Cluster.Tests;

[Trait("Needs", "Processes")]
public sealed class ScriptTests : IDisposable
{
    private readonly Scratch files = new();

    public void Dispose() => files.Dispose();

    [Theory]
    [InlineData("ca.key")]
    [InlineData("ca.pem")]
    public async Task Certificates_are_renewed_only_under_the_authority_that_is_there(string movedAway)
    {
        (await CertifyAsync()).Expect(0);
        File.Move(files[$"tls/{movedAway}"], files[movedAway]);
        var before = Contents();

        Assert.Contains("put them back", (await CertifyAsync()).Expect(2).Error, StringComparison.Ordinal);
        Assert.Equal(before, Contents());

        File.Move(files[movedAway], files[$"tls/{movedAway}"]);
        before = Contents();
        (await CertifyAsync()).Expect(0);
        Assert.Equal(["ca.key", "ca.pem"], before.Intersect(Contents()).Select(file => file.Name));
    }

    [Fact]
    public async Task The_key_of_another_authority_changes_no_certificate()
    {
        (await CertifyAsync()).Expect(0);
        File.Copy(files["tls/client.key"], files["tls/ca.key"], overwrite: true);
        var before = Contents();

        (await CertifyAsync()).Expect(1);

        Assert.Equal(before, Contents());
    }

    [Fact]
    public async Task The_python_example_stops_a_robot_that_is_taken_to_be_further_than_it_is()
    {
        using var silo = new HttpListener();
        using var fleet = StartFleet(silo, """{"cleared": 2, "reached": 2, "goal": 2, "hold": "none", "epoch": 0}""");

        Assert.Contains(
            "stands at index 0, but is taken to be at 2",
            (await fleet.ExitAsync()).Expect(1).Error,
            StringComparison.Ordinal);
    }

    [Fact]
    public async Task The_python_example_ends_at_ctrl_c_while_its_robots_wait()
    {
        using var silo = new HttpListener();
        using var fleet = StartFleet(silo, """{"cleared": 0, "reached": 0, "goal": 2, "hold": "paused", "epoch": 0}""");
        await fleet.PrintsAsync("driving");

        await fleet.SignalAsync("INT");

        Assert.StartsWith("interrupted", (await fleet.ExitAsync()).Expect(130).Error, StringComparison.Ordinal);
    }

    /// <summary>Runs the example against a stand-in for a silo, which gives every report the same clearance.</summary>
    private static Child StartFleet(HttpListener silo, string clearance)
    {
        const string AnyOtherAnswer = """
            {"id": "0", "finished": "now", "status": "optimal", "cost": 2, "pairs": 0, "plan": {},
             "graph": {"agents": [{}, {}]}, "route": ["a", "b", "c"]}
            """;
        var address = $"http://127.0.0.1:{Ports.Reserve(1)}/";
        silo.Prefixes.Add(address);
        silo.Start();
        _ = Task.Run(async () =>
        {
            while (silo.IsListening)
            {
                var call = await silo.GetContextAsync();
                await call.Request.InputStream.CopyToAsync(Stream.Null);
                var isReport = call.Request.RawUrl?.EndsWith("/progress", StringComparison.Ordinal) == true;
                call.Response.Close(Encoding.UTF8.GetBytes(isReport ? clearance : AnyOtherAnswer), willBlock: false);
            }
        });
        return new(
            "python3",
            ["-I", "-S", "fleet.py", address, "warehouse.map", "warehouse.scen"],
            folder: Repository.PathOf("examples"));
    }

    private Task<Exit> CertifyAsync() => Child.RunAsync(Repository.PathOf("scripts/certificates.sh"), [files["tls"]]);

    private (string Name, string Text)[] Contents() =>
        [
            .. Directory.GetFileSystemEntries(files["tls"])
                .Order()
                .Select(file => (Path.GetFileName(file), File.ReadAllText(file))),
        ];
}

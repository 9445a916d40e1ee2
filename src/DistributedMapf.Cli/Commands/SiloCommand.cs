using System.CommandLine;
using DistributedMapf.Silo;

namespace DistributedMapf.Cli;

internal sealed class SiloCommand : Verb
{
    private readonly Flag config;
    private readonly List<(string Setting, Flag Flag)> settingFlags = [];
    private readonly Switch allowInsecure;

    public SiloCommand()
        : base(
            "silo",
            "Run one silo of a cluster until SIGTERM or Ctrl-C. Flags override DMAPF_* variables, "
            + "which override the file; see docs/cluster.md.")
    {
        config = this.With(new Flag("--config", "FILE", "A JSON file of settings, like those in silo-config/."));
        AddFlagFor(
            "redis",
            new(
                "--redis",
                "HOST:PORT",
                "The Redis that holds the cluster's members and jobs. Without it: one development silo, "
                + "whose jobs end with it."));
        AddFlagFor(
            "address",
            new(
                "--address",
                "IP|auto",
                "Where to listen (default: 127.0.0.1). Any other address needs certificates, or --allow-insecure."));
        AddFlagFor("port", new("--port", "P", "The port for other silos (default: 11111). Keep it across restarts."));
        AddFlagFor("gatewayPort", new("--gateway-port", "G", "The port for clients (default: 30000)."));
        AddFlagFor(
            "httpPort",
            new(
                "--http-port",
                "H",
                "The port for the HTTP API (default: none). With DMAPF_TOKEN set, it asks for that bearer token."));
        AddFlagFor("workers", new("--workers", "N", "The compute threads, shared by all jobs (default: one a core)."));
        allowInsecure = this.With(
            new Switch(
                "--allow-insecure",
                "Listen beyond loopback without TLS: whoever reaches the ports controls the cluster."));
    }

    public override ExitCode Execute(ParseResult parsed)
    {
        // The silo's types appear only within this method, so that other commands do not load its assembly.
        List<SettingValue> overrides = [];
        foreach (var (setting, flag) in settingFlags)
        {
            if (flag.Text(parsed) is { } value)
                overrides.Add(new(setting, value, flag.Name));
        }

        if (allowInsecure.IsOn(parsed))
            overrides.Add(new("allowInsecure", "true", allowInsecure.Name));
        var reader = new SettingsReader(config.Text(parsed), Environment.GetEnvironmentVariable, overrides);
        return ClusterAccess.Use(async stop =>
        {
            await SiloServer.RunAsync(reader, stop);
            return ExitCode.Done;
        });
    }

    private void AddFlagFor(string setting, Flag flag) => settingFlags.Add((setting, this.With(flag)));
}

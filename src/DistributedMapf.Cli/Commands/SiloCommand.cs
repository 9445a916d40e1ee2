using System.CommandLine;
using DistributedMapf.Silo;

namespace DistributedMapf.Cli;

internal sealed class SiloCommand : Verb
{
    private readonly Flag config;
    private readonly (string Setting, Flag Flag)[] settings;
    private readonly Switch allowInsecure;

    public SiloCommand()
        : base("silo", "Run one silo of a cluster until SIGTERM or Ctrl-C. Flags override DMAPF_* variables, which override the file; see docs/cluster.md.")
    {
        config = this.With(new Flag("--config", "FILE", "A JSON file of settings, like those in silo-config/."));
        settings =
        [
            ("redis", this.With(new Flag("--redis", "HOST:PORT", "The Redis that holds the cluster's members and jobs. Without it: one development silo, whose jobs end with it."))),
            ("address", this.With(new Flag("--address", "IP|auto", "Where to listen (default: 127.0.0.1). Any other address needs certificates, or --allow-insecure."))),
            ("port", this.With(new Flag("--port", "P", "The port for other silos (default: 11111). Keep it across restarts."))),
            ("gatewayPort", this.With(new Flag("--gateway-port", "G", "The port for clients (default: 30000)."))),
            ("httpPort", this.With(new Flag("--http-port", "H", "The port for the HTTP API (default: none). With DMAPF_TOKEN set, it asks for that bearer token."))),
            ("workers", this.With(new Flag("--workers", "N", "The compute threads, shared by all jobs (default: one a core)."))),
        ];
        allowInsecure = this.With(new Switch("--allow-insecure", "Listen beyond loopback without TLS: whoever reaches the ports controls the cluster."));
    }

    public override ExitCode Execute(ParseResult parsed)
    {
        var reader = new SettingsReader(config.Text(parsed), Environment.GetEnvironmentVariable);
        foreach (var (setting, flag) in settings)
        {
            if (flag.Text(parsed) is { } value)
                reader.Set(setting, value, flag.Name);
        }

        reader.Settings.AllowInsecure |= allowInsecure.IsOn(parsed);
        return ClusterAccess.Use(async stop =>
        {
            await SiloServer.RunAsync(reader, stop);
            return ExitCode.Done;
        });
    }
}

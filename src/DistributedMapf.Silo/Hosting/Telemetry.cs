using DistributedMapf.Grains;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using OpenTelemetry;
using OpenTelemetry.Exporter;
using OpenTelemetry.Resources;

namespace DistributedMapf.Silo;

internal static class Telemetry
{
    /// <summary>Logs go to standard error. Metrics and traces go out by OTLP, but only if a collector is named.</summary>
    public static void AddSiloTelemetry(this IHostApplicationBuilder host, SiloSettings settings, Task joined)
    {
        var errorsOnly = settings.LogLevel is LogLevel.Information or LogLevel.Warning ? LogLevel.Error : settings.LogLevel;

        // The libraries' own information is of use only when debugging.
        var usual = settings.LogLevel == LogLevel.Information ? LogLevel.Warning : settings.LogLevel;
        host.Logging.SetMinimumLevel(usual)
            .AddFilter(JobTelemetry.Name, settings.LogLevel)

            // At each start these warn of choices that are deliberate: the workstation GC, and the board's one frequent reminder.
            .AddFilter("Orleans.Runtime.Silo", errorsOnly)
            .AddFilter("Orleans.Hosting.ReminderOptionsValidator", errorsOnly)

            // Orleans logs under this name how the silos share a ring, which the witnesses do not use.
            .AddFilter(typeof(WitnessService).FullName, errorsOnly)

            // The watchdog's first look races with its own start, and then reports a deadlock.
            .AddFilter("Orleans.Runtime.Watchdog", level => level >= (joined.IsCompleted ? usual : errorsOnly))

            // The store logs a stack trace for each call while Redis is away, and each caller says what it does about that.
            .AddFilter("Orleans.Persistence.RedisGrainStorage", errorsOnly == LogLevel.Error ? LogLevel.Critical : settings.LogLevel)
            .AddConsole(console => console.LogToStandardErrorThreshold = LogLevel.Trace)
            .AddSimpleConsole(line => (line.SingleLine, line.UseUtcTimestamp, line.TimestampFormat) = (true, true, "yyyy-MM-ddTHH:mm:ss.fffZ "));

        if (settings.OtlpEndpoint is null && string.IsNullOrEmpty(Environment.GetEnvironmentVariable("OTEL_EXPORTER_OTLP_ENDPOINT")))
            return;
        host.Configuration.AddInMemoryCollection(Environment.GetEnvironmentVariables().Keys.OfType<string>()
            .Where(name => name.StartsWith("OTEL_", StringComparison.Ordinal))
            .Select(name => KeyValuePair.Create(name, Environment.GetEnvironmentVariable(name))));
        var telemetry = host.Services.AddOpenTelemetry()
            .ConfigureResource(resource => resource.AddService("dmapf-silo").AddEnvironmentVariableDetector())
            .WithMetrics(metrics => metrics.AddMeter(JobTelemetry.Name, "Microsoft.Orleans", "Microsoft.AspNetCore.Hosting", "System.Runtime"))
            .WithTracing(traces => traces.AddSource(JobTelemetry.Name));
        if (settings.OtlpEndpoint is null)
            telemetry.UseOtlpExporter();
        else
            telemetry.UseOtlpExporter(OtlpExportProtocol.HttpProtobuf, new(settings.OtlpEndpoint));
    }
}

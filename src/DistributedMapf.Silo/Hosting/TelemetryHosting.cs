using DistributedMapf.Grains;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using OpenTelemetry;
using OpenTelemetry.Exporter;
using OpenTelemetry.Resources;

namespace DistributedMapf.Silo;

internal static class TelemetryHosting
{
    /// <summary>
    /// Logs go to standard error. Metrics and traces go out by OTLP, but only if a collector is named.
    /// </summary>
    public static void AddSiloTelemetry(this IHostApplicationBuilder host, SiloSettings settings, Task joined)
    {
        FilterLogs(host.Logging, settings.LogLevel, joined);
        host.Logging
            .AddConsole(console => console.LogToStandardErrorThreshold = LogLevel.Trace)
            .AddSimpleConsole(format =>
            {
                format.SingleLine = true;
                format.UseUtcTimestamp = true;
                format.TimestampFormat = "yyyy-MM-ddTHH:mm:ss.fffZ ";
            });

        var collectorVariable = Environment.GetEnvironmentVariable("OTEL_EXPORTER_OTLP_ENDPOINT");
        if (settings.OtlpEndpoint is not null || !string.IsNullOrEmpty(collectorVariable))
            AddExporter(host, settings.OtlpEndpoint);
    }

    private static void FilterLogs(ILoggingBuilder logging, LogLevel chosen, Task joined)
    {
        // The libraries' information is of use only when debugging, and so are the warnings of a few noisy categories.
        var libraries = chosen == LogLevel.Information ? LogLevel.Warning : chosen;
        var noisy = chosen is LogLevel.Information or LogLevel.Warning ? LogLevel.Error : chosen;
        logging.SetMinimumLevel(libraries).AddFilter(JobTelemetry.Name, chosen);

        // At each start these warn of choices that are deliberate: the workstation GC, and the board's frequent
        // reminder.
        logging.AddFilter("Orleans.Runtime.Silo", noisy);
        logging.AddFilter("Orleans.Hosting.ReminderOptionsValidator", noisy);

        // Orleans logs under this name how the silos share a ring, which the witnesses do not use.
        logging.AddFilter(typeof(WitnessService).FullName, noisy);

        // The first check of Orleans' watchdog races with its own start, and then reports a deadlock.
        logging.AddFilter("Orleans.Runtime.Watchdog", level => level >= (joined.IsCompleted ? libraries : noisy));

        // While Redis is away the store logs a stack trace for each call, although each caller logs the failure too.
        logging.AddFilter(
            "Orleans.Persistence.RedisGrainStorage",
            noisy == LogLevel.Error ? LogLevel.Critical : chosen);
    }

    private static void AddExporter(IHostApplicationBuilder host, string? endpoint)
    {
        // OpenTelemetry reads its variables from the host's configuration, which starts empty.
        var variables = Environment.GetEnvironmentVariables().Keys.OfType<string>()
            .Where(name => name.StartsWith("OTEL_", StringComparison.Ordinal))
            .ToDictionary(name => name, Environment.GetEnvironmentVariable);
        host.Configuration.AddInMemoryCollection(variables);

        string[] meters = [JobTelemetry.Name, "Microsoft.Orleans", "Microsoft.AspNetCore.Hosting", "System.Runtime"];
        var telemetry = host.Services.AddOpenTelemetry()
            .ConfigureResource(resource => resource.AddService("dmapf-silo").AddEnvironmentVariableDetector())
            .WithMetrics(metrics => metrics.AddMeter(meters))
            .WithTracing(traces => traces.AddSource(JobTelemetry.Name));
        if (endpoint is null)
            telemetry.UseOtlpExporter();
        else
            telemetry.UseOtlpExporter(OtlpExportProtocol.HttpProtobuf, new(endpoint));
    }
}

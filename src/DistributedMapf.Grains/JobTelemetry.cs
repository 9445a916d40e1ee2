using System.Diagnostics;
using System.Diagnostics.Metrics;

namespace DistributedMapf.Grains;

/// <summary>The metrics and spans of jobs and executions. docs/cluster.md lists them.</summary>
internal sealed class JobTelemetry
{
    public const string Name = "DistributedMapf";

    private static readonly ActivitySource Spans = new(Name);

    private readonly Counter<long> submitted;
    private readonly Counter<long> ended;
    private readonly Counter<long> leases;
    private readonly Counter<long> leaseBytes;
    private readonly Counter<double> workerSeconds;
    private readonly Counter<long> crashes;
    private readonly Histogram<double> duration;
    private readonly Histogram<long> checkpointBytes;

    public JobTelemetry(IMeterFactory meters)
    {
        var meter = meters.Create(Name);
        submitted = meter.CreateCounter<long>("dmapf.jobs.submitted", "{job}");
        ended = meter.CreateCounter<long>("dmapf.jobs.ended", "{job}");
        Running = meter.CreateUpDownCounter<long>("dmapf.jobs.running", "{job}");
        Waiting = meter.CreateGauge<long>("dmapf.jobs.queued", "{job}");
        crashes = meter.CreateCounter<long>("dmapf.jobs.crashes", "{crash}");
        duration = meter.CreateHistogram<double>("dmapf.jobs.duration", "s");
        leases = meter.CreateCounter<long>("dmapf.leases", "{lease}");
        leaseBytes = meter.CreateCounter<long>("dmapf.leases.size", "By");
        workerSeconds = meter.CreateCounter<double>("dmapf.workers.time", "s");
        checkpointBytes = meter.CreateHistogram<long>("dmapf.checkpoints.size", "By");
        Reports = meter.CreateCounter<long>("dmapf.executions.reports", "{report}");
        Overruns = meter.CreateCounter<long>("dmapf.executions.overruns", "{report}");
        Commits = meter.CreateHistogram<double>("dmapf.executions.commit.duration", "s");
    }

    public UpDownCounter<long> Running { get; }

    public Gauge<long> Waiting { get; }

    public Counter<long> Reports { get; }

    public Counter<long> Overruns { get; }

    public Histogram<double> Commits { get; }

    public static Activity? Span(string name, string job) => Spans.StartActivity(name)?.SetTag("dmapf.job.id", job);

    public void Submitted(JobKind kind) => submitted.Add(1, Tag("kind", kind));

    public void Ended(JobStatus status, DateTimeOffset now)
    {
        ended.Add(1, Tag("kind", status.Kind), Tag("state", status.State));
        duration.Record((now - status.Submitted).TotalSeconds, Tag("kind", status.Kind));
    }

    public void Crashed() => crashes.Add(1);

    public void Merged(long bytes, TimeSpan spent)
    {
        leases.Add(1);
        leaseBytes.Add(bytes);
        workerSeconds.Add(spent.TotalSeconds);
    }

    public void Checkpointed(long bytes) => checkpointBytes.Record(bytes);

    private static KeyValuePair<string, object?> Tag(string name, Enum value) =>
        new(name, value.ToString().ToLowerInvariant());
}

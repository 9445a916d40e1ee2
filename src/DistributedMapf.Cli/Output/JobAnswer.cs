using System.Diagnostics.CodeAnalysis;
using System.Globalization;
using System.Text.Json;

namespace DistributedMapf.Cli;

internal static class JobAnswer
{
    public static Answer Of(JobStatus job)
    {
        Warnings.Say(job.Warnings);
        return new(ExitCode.Done, () => Describe(job), json => WriteFields(json, job));
    }

    public static Answer Of(IReadOnlyList<JobStatus> jobs) => new(ExitCode.Done, () => Tabulate(jobs), json =>
    {
        json.WriteObjects("jobs", jobs, job =>
        {
            WriteFields(json, job);
            json.WriteTexts("warnings", job.Warnings.Select(warning => FlagSpelling.Respell(warning)));
        });
    });

    public static void WriteWork(Utf8JsonWriter json, JobWork? work)
    {
        if (work is null)
            return;
        json.WriteObject("work", _ =>
        {
            json.WriteString("coordinator", work.Coordinator);
            json.WriteCounts("leases", work.Leases);
            json.WriteNumber("bytes", work.Bytes);
            json.WriteSeconds("workerSeconds", work.WorkerTime);
            json.WriteSeconds("coordinatorSeconds", work.CoordinatorTime);
            json.WriteNumber("checkpoints", work.Checkpoints);
        });
    }

    private static string Tabulate(IReadOnlyList<JobStatus> jobs)
    {
        if (jobs.Count == 0)
            return "no jobs";
        List<string> rows = [Row("id", "kind", "state", "submitted", "finished")];
        foreach (var job in jobs)
            rows.Add(Row(job.Id, job.Kind.Word(), job.State.Word(), Time(job.Submitted), Time(job.Finished)));
        return string.Join('\n', rows);
    }

    private static string Row(string id, string kind, string state, string submitted, string? finished) =>
        $"{id,-22}{kind,-10}{state,-11}{submitted,-22}{finished}".TrimEnd();

    [return: NotNullIfNotNull(nameof(time))]
    private static string? Time(DateTimeOffset? time) => time?.ToString("u", CultureInfo.InvariantCulture);

    private static string Describe(JobStatus job)
    {
        (string Name, string? Value)[] rows =
        [
            ("id", job.Id),
            ("kind", job.Kind.Word()),
            ("state", job.State.Word()),
            ("submitted", Time(job.Submitted)),
            ("finished", Time(job.Finished)),
            ("progress", job.Progress is null ? null : ProgressLine.Describe(job.Progress)),
            ("coordinator", job.Work?.Coordinator),
            (
                "leases",
                job.Work is { Leases.Count: > 0 } work
                    ? string.Join(", ", work.Leases.Select(silo => $"{silo.Value:N0} on {silo.Key}"))
                    : null),
            ("crashes", job.Crashes == 0 ? null : $"{job.Crashes}"),
            ("error", FlagSpelling.Respell(job.Error)),
            ("result", job.ResultBytes is { } bytes ? $"{bytes:N0} bytes" : null),
            .. job.Warnings.Select(warning => ("warning", FlagSpelling.Respell(warning))),
        ];
        return string.Join('\n', rows.Where(row => row.Value is not null).Select(row => $"{row.Name,-13}{row.Value}"));
    }

    private static void WriteFields(Utf8JsonWriter json, JobStatus job)
    {
        json.WriteString("id", job.Id);
        json.WriteString("kind", job.Kind.Word());
        json.WriteString("state", job.State.Word());
        json.WriteString("submitted", job.Submitted);
        json.WriteString("finished", job.Finished?.ToString("O", CultureInfo.InvariantCulture));
        json.WriteNumber("crashes", job.Crashes);
        json.WriteString("failure", job.Failure?.Word());
        json.WriteString("error", FlagSpelling.Respell(job.Error));
        json.WriteOptional("resultBytes", job.ResultBytes);
        WriteWork(json, job.Work);
        if (job.Progress is not { } progress)
            return;
        json.WriteObject("progress", _ =>
        {
            json.WriteString("stage", progress.Stage);
            json.WriteNumber("done", progress.Done);
            json.WriteOptional("total", progress.Total);
            json.WriteOptional("cost", progress.Cost);
            json.WriteOptional("lowerBound", progress.LowerBound);
            json.WriteOptional("pairs", progress.Pairs);
        });
    }
}

using System.CommandLine;
using DistributedMapf.Client;
using DistributedMapf.Formats;

namespace DistributedMapf.Cli;

internal static class JobsCommands
{
    public static Command Create() => new("jobs", "List, watch, fetch, cancel and delete the jobs of a cluster.")
    {
        new ListCommand(), new ShowCommand(), new ResultCommand(), new CancelCommand(), new DeleteCommand(),
    };

    private abstract class ClusterCommand : AnsweringVerb
    {
        private readonly ClusterFlags cluster;

        protected ClusterCommand(string name, string description)
            : base(name, description) => cluster = new(this);

        protected sealed override Answer Run(ParseResult parsed) => ClusterAccess.Use(async interrupt =>
        {
            await using var client = await ClusterAccess.ConnectAsync(parsed, cluster, interrupt);
            return await RunAsync(parsed, client, interrupt);
        });

        protected abstract Task<Answer> RunAsync(ParseResult parsed, MapfClient client, CancellationToken interrupt);
    }

    private abstract class OneJobCommand : ClusterCommand
    {
        private readonly Argument<string> id;

        protected OneJobCommand(string name, string description)
            : base(name, description) =>
                id = this.WithArgument("ID", "The job, as --detach or 'jobs list' printed it.");

        protected sealed override async Task<Answer> RunAsync(
            ParseResult parsed,
            MapfClient client,
            CancellationToken interrupt) =>
            await RunAsync(parsed, await client.AttachAsync(parsed.GetRequiredValue(id), interrupt), interrupt);

        protected abstract Task<Answer> RunAsync(ParseResult parsed, Job job, CancellationToken interrupt);
    }

    private sealed class ListCommand : ClusterCommand
    {
        private const int Usual = 100;

        private readonly Flag limit;

        public ListCommand()
            : base("list", "List the unfinished jobs, then the finished ones, latest first.") =>
                limit = this.With(new Flag("--limit", "N", $"List at most N jobs (default: {Usual})."));

        protected override async Task<Answer> RunAsync(
            ParseResult parsed,
            MapfClient client,
            CancellationToken interrupt) =>
            JobAnswer.Of(await client.ListAsync(limit.Int(parsed) ?? Usual, interrupt));
    }

    private sealed class ShowCommand() : OneJobCommand("show", "Show a job's state and progress, and where it runs.")
    {
        protected override async Task<Answer> RunAsync(ParseResult parsed, Job job, CancellationToken interrupt) =>
            JobAnswer.Of(await job.GetStatusAsync(interrupt));
    }

    private sealed class CancelCommand()
        : OneJobCommand("cancel", "End a job now. Its best result so far can still be fetched.")
    {
        protected override async Task<Answer> RunAsync(ParseResult parsed, Job job, CancellationToken interrupt)
        {
            await job.CancelAsync(interrupt);
            return JobAnswer.Of(await job.WaitAsync(interrupt));
        }
    }

    private sealed class DeleteCommand()
        : OneJobCommand("delete", "Delete a job that has ended, with its result, to make room in Redis.")
    {
        protected override async Task<Answer> RunAsync(ParseResult parsed, Job job, CancellationToken interrupt)
        {
            var last = await job.GetStatusAsync(interrupt);
            await job.DeleteAsync(interrupt);
            return JobAnswer.Of(last) with { Text = () => $"deleted job {job.Id}" };
        }
    }

    private sealed class ResultCommand : OneJobCommand
    {
        private readonly Flag output;

        public ResultCommand()
            : base(
                "result",
                "Wait for a job, and end as the command that submitted it would have. "
                + "Ctrl-C leaves the job running.") =>
            output = this.With(
                new Flag(
                    "--output",
                    "PATH",
                    "Write the plan, graph, trace or schedule to this file; for a job from 'run', "
                    + "the three files to this folder.",
                    "-o",
                    "--out"));

        protected override Task<Answer> RunAsync(ParseResult parsed, Job job, CancellationToken interrupt)
        {
            // Only the job's kind tells whether the path is a file or a folder.
            var path = output.Text(parsed);
            if (path is not null)
                Array.ForEach(job.Kind == JobKind.Pipeline ? PipelineFiles.In(path) : [path], OutputFile.Check);
            var folder = job.Kind == JobKind.Pipeline && path is not null
                ? new PipelineFiles(path, $"job {job.Id}")
                : null;
            var file = new Destination(parsed, output);
            return job.Kind switch
            {
                JobKind.Solve => FollowAsync<SolveResult>(result => file.Write(result, null)),
                JobKind.Graph => FollowAsync<GraphResult>(file.Write),
                JobKind.Simulate => FollowAsync<SimulationResult>(SimulationAnswer.Of),
                JobKind.Replan => FollowAsync<ReplanResult>(result => ReplanAnswer.Write(result, path)),
                JobKind.Deliver => FollowAsync<DeliveryResult>(result => DeliveryAnswer.Of(result, path)),
                _ => FollowAsync<PipelineResult>(result => PipelineAnswer.Write(result, folder)),
            };

            Task<Answer> FollowAsync<TResult>(Func<TResult, Answer> write) =>
                ClusterAccess.FollowAsync(job.As<TResult>(), write, limitOf: null, folder, interrupt);
        }
    }
}

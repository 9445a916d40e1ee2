using System.CommandLine;
using System.Runtime.CompilerServices;
using DistributedMapf.Client;
using DistributedMapf.Silo;

namespace DistributedMapf.Cli;

/// <summary>
/// Runs a command as a job, on a cluster or on embedded silos. Its methods take Core's types alone and are never
/// inlined, so that a command which stays on threads loads nothing of Orleans.
/// </summary>
/// <param name="parsed">The command line.</param>
/// <param name="flags">Where to run.</param>
/// <param name="limitOf">When each stage must end, for the line of progress.</param>
internal sealed class ClusterRun(ParseResult parsed, ComputeFlags flags, Func<string, TimeSpan?> limitOf)
{
    private delegate Task<Job<TResult>> Submit<TResult>(MapfClient client, string? key, CancellationToken cancellation);

    /// <summary>Where a pipeline's files go.</summary>
    public PipelineFiles? Folder { get; init; }

    /// <summary>
    /// Only <c>run</c> gets here with no flag that says where, since it needs grains. It embeds one silo.
    /// </summary>
    private bool IsEmbedded => flags.OnThreads(parsed) || flags.Silos(parsed) is not null;

    [MethodImpl(MethodImplOptions.NoInlining)]
    public Answer Solve(Problem problem, SolveOptions options, Destination destination) =>
        Run((client, key, interrupt) => client.SubmitSolveAsync(problem, options, key, interrupt), (result, _) =>
            destination.Write(result, problem.Agents.Count));

    [MethodImpl(MethodImplOptions.NoInlining)]
    public Answer Graph(Plan plan, GraphOptions options, Func<GraphResult, CancellationToken, Answer> write) =>
        Run((client, key, interrupt) => client.SubmitGraphAsync(plan, options, key, interrupt), write);

    [MethodImpl(MethodImplOptions.NoInlining)]
    public Answer Simulate(ExecutionGraph graph, SimulationOptions options) =>
        Run((client, key, interrupt) => client.SubmitSimulationAsync(graph, options, key, interrupt), (result, _) =>
            SimulationAnswer.Of(result));

    [MethodImpl(MethodImplOptions.NoInlining)]
    public Answer Replan(ExecutionGraph graph, Map map, ReplanOptions options, string? tracePath) =>
        Run((client, key, interrupt) => client.SubmitReplanAsync(graph, map, options, key, interrupt), (result, _) =>
            ReplanAnswer.Write(result, tracePath));

    [MethodImpl(MethodImplOptions.NoInlining)]
    public Answer Deliver(DeliveryProblem problem, DeliveryOptions options, string? path)
    {
        options.Check(problem.Site);
        return Run(
            (client, key, interrupt) => client.SubmitDeliveryAsync(problem, options, key, interrupt),
            (result, _) => DeliveryAnswer.Of(result, path));
    }

    public Answer Pipeline(Problem problem, PipelineOptions options) => Run(
        (client, key, interrupt) => client.SubmitPipelineAsync(problem, options, key, interrupt),
        (result, _) => PipelineAnswer.Write(result, Folder));

    private Answer Run<TResult>(Submit<TResult> submit, Func<TResult, CancellationToken, Answer> write) =>
        ClusterAccess.Use(interrupt => IsEmbedded
            ? RunEmbeddedAsync(submit, write, interrupt)
            : RunOnClusterAsync(submit, write, interrupt));

    private async Task<Answer> RunEmbeddedAsync<TResult>(
        Submit<TResult> submit, Func<TResult, CancellationToken, Answer> write, CancellationToken interrupt)
    {
        // The silos end with the process; stopping them first would only keep the user waiting.
        var workers = flags.Workers(parsed) ?? Environment.ProcessorCount;
        var embedded = await EmbeddedCluster.StartAsync(flags.Silos(parsed) ?? 1, workers);
        var job = await submit(embedded.Client, key: null, CancellationToken.None);
        return await FinishAsync(job, write, interrupt);
    }

    private async Task<Answer> RunOnClusterAsync<TResult>(
        Submit<TResult> submit, Func<TResult, CancellationToken, Answer> write, CancellationToken interrupt)
    {
        await using var client = await ClusterAccess.ConnectAsync(parsed, flags.Cluster, interrupt);

        // Not cancellable, or Ctrl-C could leave a job running whose id nobody was told.
        var job = await submit(client, flags.Key(parsed), CancellationToken.None);
        if (flags.Detach(parsed))
            return new(ExitCode.Done, () => job.Id, json => json.WriteString("id", job.Id));
        Terminal.Say($"job {job.Id}");
        return await FinishAsync(job, write, interrupt);
    }

    /// <summary>Ctrl-C cancels the job, whose best result so far then comes as usual.</summary>
    private async Task<Answer> FinishAsync<TResult>(
        Job<TResult> job,
        Func<TResult, CancellationToken, Answer> write,
        CancellationToken interrupt)
    {
        await using var cancelling = interrupt.Register(() => _ = job.CancelAsync(CancellationToken.None));
        return await ClusterAccess.FollowAsync(
            job, result => write(result, interrupt), limitOf, Folder, CancellationToken.None);
    }
}

using DistributedMapf.Formats;
using Microsoft.Extensions.Logging;

namespace DistributedMapf.Client;

/// <summary>
/// A connection to a cluster. Thread-safe; make one and share it. Calls are repeated while a silo or Redis is away, and
/// throw <see cref="ClusterUnavailableException"/> once <see cref="MapfClientOptions.RetryTimeout"/> has passed.
/// A cancellation token ends the call, never the job: see <see cref="Job.CancelAsync"/>.
/// </summary>
public sealed class MapfClient : IAsyncDisposable, IDisposable
{
    /// <summary>The most that one message can hold. The cluster's own limit is lower by default.</summary>
    internal const int MostRequestMegabytes = 96;

    private readonly GrainCaller caller;

    internal MapfClient(GrainCaller caller) => this.caller = caller;

    /// <summary>Connects to a cluster.</summary>
    /// <param name="options">How to reach it.</param>
    /// <param name="logging">Receives the connection's log; null for none.</param>
    /// <param name="cancellation">Ends the attempt.</param>
    /// <exception cref="InputException">An option is wrong.</exception>
    /// <exception cref="ClusterUnavailableException">The cluster cannot be reached, or refuses this client.</exception>
    public static async Task<MapfClient> ConnectAsync(
        MapfClientOptions options,
        ILoggerFactory? logging = null,
        CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(options);
        var caller = new GrainCaller(options, logging);
        try
        {
            await caller.ConnectAsync(cancellation).ConfigureAwait(false);
            return new(caller);
        }
        catch
        {
            await caller.DisposeAsync().ConfigureAwait(false);
            throw;
        }
    }

    /// <summary>Submits a problem to be planned. The job is stored before this returns.</summary>
    /// <param name="problem">What to plan.</param>
    /// <param name="options">How; null for the defaults.</param>
    /// <param name="key">
    /// Any text that names this piece of work. Submitting it again gives the same job, until that expires.
    /// </param>
    /// <param name="cancellation">
    /// Ends the call. The job may have been stored all the same; a key lets you find out.
    /// </param>
    /// <exception cref="InputException">
    /// The input is wrong or too large, or the key belongs to a job with another input.
    /// </exception>
    /// <exception cref="QueueFullException">The cluster takes no more jobs for now.</exception>
    public Task<Job<SolveResult>> SubmitSolveAsync(
        Problem problem,
        SolveOptions? options = null,
        string? key = null,
        CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(problem);
        var request = new SolveRequest(problem, options ?? new());
        return SubmitAsync<SolveResult>(JobKind.Solve, request, key, cancellation);
    }

    /// <summary>
    /// Submits a plan to be turned into an execution graph; otherwise as <see cref="SubmitSolveAsync"/>.
    /// </summary>
    public Task<Job<GraphResult>> SubmitGraphAsync(
        Plan plan,
        GraphOptions? options = null,
        string? key = null,
        CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(plan);
        var request = new GraphRequest(plan, options ?? new());
        return SubmitAsync<GraphResult>(JobKind.Graph, request, key, cancellation);
    }

    /// <summary>Submits a graph to be simulated under delays; otherwise as <see cref="SubmitSolveAsync"/>.</summary>
    public Task<Job<SimulationResult>> SubmitSimulationAsync(
        ExecutionGraph graph,
        SimulationOptions? options = null,
        string? key = null,
        CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(graph);
        var request = new SimulationRequest(graph, options ?? new());
        return SubmitAsync<SimulationResult>(JobKind.Simulate, request, key, cancellation);
    }

    /// <summary>
    /// Submits a graph to be simulated with new routes on its map; otherwise as <see cref="SubmitSolveAsync"/>.
    /// </summary>
    public Task<Job<ReplanResult>> SubmitReplanAsync(
        ExecutionGraph graph,
        Map map,
        ReplanOptions? options = null,
        string? key = null,
        CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(graph);
        ArgumentNullException.ThrowIfNull(map);
        var request = new ReplanRequest(graph, map, options ?? new());
        return SubmitAsync<ReplanResult>(JobKind.Replan, request, key, cancellation);
    }

    /// <summary>
    /// Submits a problem to be planned, turned into a graph, simulated and run on agent grains; otherwise as
    /// <see cref="SubmitSolveAsync"/>.
    /// </summary>
    public Task<Job<PipelineResult>> SubmitPipelineAsync(
        Problem problem,
        PipelineOptions? options = null,
        string? key = null,
        CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(problem);
        var request = new PipelineRequest(problem, options ?? new());
        return SubmitAsync<PipelineResult>(JobKind.Pipeline, request, key, cancellation);
    }

    /// <summary>Submits pickups and deliveries to be scheduled; otherwise as <see cref="SubmitSolveAsync"/>.</summary>
    public Task<Job<DeliveryResult>> SubmitDeliveryAsync(
        DeliveryProblem problem,
        DeliveryOptions? options = null,
        string? key = null,
        CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(problem);
        var request = new DeliveryRequest(problem, options ?? new());
        return SubmitAsync<DeliveryResult>(JobKind.Deliver, request, key, cancellation);
    }

    /// <summary>Finds a job by its id, from this or any other process.</summary>
    /// <exception cref="JobNotFoundException">There is no such job.</exception>
    public async Task<Job> AttachAsync(string id, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(id);
        if (!JobId.IsWellFormed(id))
            throw new JobNotFoundException($"there is no job {InputFile.Quote(id)}; {JobId.Rule}");
        var status = await caller.GetJobStatusAsync(id, TimeSpan.Zero, cancellation).ConfigureAwait(false);
        return new(caller, id, status.Kind);
    }

    /// <summary>The unfinished jobs in order of arrival, then the finished ones, latest first.</summary>
    /// <param name="most">How many to list, up to 10,000.</param>
    /// <param name="cancellation">Ends the call.</param>
    public async Task<IReadOnlyList<JobStatus>> ListAsync(int most = 100, CancellationToken cancellation = default)
    {
        var listed = await caller.CallAsync(grains => grains.GetGrain<IJobBoardGrain>(0).List(most), cancellation)
            .ConfigureAwait(false);
        return VersionedJson.DecodeKnown<JobStatus>(listed);
    }

    /// <summary>
    /// Starts to lead real robots along a graph; each must stand on its start. The execution is stored before this
    /// returns.
    /// </summary>
    /// <param name="graph">A TPG, ADG or BTPG in the strict model.</param>
    /// <param name="options">How; null for the defaults.</param>
    /// <param name="key">
    /// Any text that names this run. Starting it again gives the same execution while that is unfinished.
    /// </param>
    /// <param name="cancellation">
    /// Ends the call. The execution may have been stored all the same; a key lets you find out.
    /// </param>
    /// <exception cref="InputException">
    /// The graph is lockstep, unsafe or too large, an option is wrong, or the key belongs to another graph.
    /// </exception>
    /// <exception cref="ConflictException">The key is that of an execution that has ended.</exception>
    /// <exception cref="QueueFullException">The cluster takes no more executions for now.</exception>
    public async Task<LiveExecution> StartExecutionAsync(
        ExecutionGraph graph,
        ExecutionOptions? options = null,
        string? key = null,
        CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(graph);
        var request = Encode(new ExecutionRequest(graph, options ?? new()));
        return await StartExecutionAsync(request, key, cancellation).ConfigureAwait(false);
    }

    /// <summary>
    /// A handle to an execution, from this or any other process. This makes no call: the first on the handle finds out
    /// whether there is one.
    /// </summary>
    /// <exception cref="ExecutionNotFoundException">The text is not an id.</exception>
    public LiveExecution GetExecution(string id)
    {
        ArgumentNullException.ThrowIfNull(id);
        if (!JobId.IsWellFormed(id))
            throw new ExecutionNotFoundException($"there is no execution {InputFile.Quote(id)}; {JobId.Rule}");
        return new(caller, id);
    }

    /// <summary>The cluster's executions, latest first, without their robots.</summary>
    public async Task<IReadOnlyList<ExecutionStatus>> ListExecutionsAsync(CancellationToken cancellation = default)
    {
        var listed = await caller.CallAsync(grains => grains.GetGrain<IExecutionBoardGrain>(0).List(), cancellation)
            .ConfigureAwait(false);
        return VersionedJson.DecodeKnown<ExecutionStatus>(listed);
    }

    /// <summary>Closes the connection. Jobs and executions go on.</summary>
    public ValueTask DisposeAsync() => caller.DisposeAsync();

    /// <inheritdoc cref="DisposeAsync"/>
    public void Dispose() => DisposeAsync().AsTask().GetAwaiter().GetResult();

    /// <summary>Checks a job's request, and gives it in the form in which it travels.</summary>
    internal static byte[] Encode(IJobRequest request)
    {
        request.Check();
        return WithinOneMessage(RequestWarnings.Attach(VersionedJson.Encode(request), request.Warnings));
    }

    /// <summary>Checks an execution's options, and gives its request in the form in which it travels.</summary>
    internal static byte[] Encode(ExecutionRequest request)
    {
        request.Options.Check();
        return WithinOneMessage(VersionedJson.Encode(request));
    }

    /// <summary>Submits a job of any kind.</summary>
    internal async Task<Job> SubmitAsync(JobKind kind, byte[] request, string? key, CancellationToken cancellation)
    {
        var id = IdOf(key);
        await caller.TellAsync<ICoordinatorGrain>(id, job => job.SendAsync(kind, request), cancellation)
            .ConfigureAwait(false);
        return new(caller, id, kind);
    }

    internal async Task<LiveExecution> StartExecutionAsync(byte[] request, string? key, CancellationToken cancellation)
    {
        var id = IdOf(key);
        await caller.TellAsync<IExecutionGrain>(id, execution => execution.SendAsync(request), cancellation)
            .ConfigureAwait(false);
        return new(caller, id);
    }

    private static string IdOf(string? key)
    {
        if (key is "")
            throw new InputException("the key is empty; leave it out to get a new one each time");
        return JobId.Of(key);
    }

    private static byte[] WithinOneMessage(byte[] request)
    {
        if (request.Length <= MostRequestMegabytes << 20)
            return request;
        var cause = $"the request takes {request.Length >> 20} MB, over the limit of {MostRequestMegabytes} MB";
        throw new InputException(cause) { IsTooLarge = true };
    }

    private async Task<Job<TResult>> SubmitAsync<TResult>(
        JobKind kind,
        IJobRequest request,
        string? key,
        CancellationToken cancellation)
    {
        var job = await SubmitAsync(kind, Encode(request), key, cancellation).ConfigureAwait(false);
        return job.As<TResult>();
    }
}

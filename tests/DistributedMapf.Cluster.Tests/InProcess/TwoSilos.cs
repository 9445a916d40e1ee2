using System.Collections.Concurrent;
using DistributedMapf.Grains;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using Orleans.Core.Internal;
using Orleans.TestingHost;

namespace DistributedMapf.Cluster.Tests;

/// <summary>
/// Two silos with one worker each, in Orleans' test host. They note the calls that they serve, and their grains read a
/// <see cref="StoppedClock"/>.
/// </summary>
public class TwoSilos : IAsyncLifetime
{
    private readonly ConcurrentDictionary<(string Grain, string Method, SiloAddress Silo), bool> calls = new();
    private readonly InProcessTestCluster cluster;
    private MapfClient? client;
    private volatile WriteHold? writeHold;

    public TwoSilos()
        : this(new() { Workers = 1 })
    {
    }

    internal TwoSilos(JobSettings settings)
    {
        Computations = new(new ComputationFactory(settings));
        var builder = new InProcessTestClusterBuilder(2);
        builder.Options.ConfigureFileLogging = false;
        builder.ConfigureHost(host => host.Logging.ClearProviders());
        builder.ConfigureSilo((_, silo) =>
        {
            silo.Services.AddSingleton<IComputationFactory>(Computations);
            silo.Services.AddSingleton<TimeProvider>(Clock);

            // Orleans' own parts ask for their clocks by key. They keep the real one, and so does the sharing of
            // threads.
            silo.Services.AddKeyedSingleton(KeyedService.AnyKey, TimeProvider.System);
            silo.Services.AddSingleton(_ => new ComputePool(settings.Workers, TimeProvider.System));
            silo.AddMemoryGrainStorageAsDefault()
                .UseInMemoryReminderService()
                .AddMapfGrains(settings)
                .AddIncomingGrainCallFilter(InterceptAsync);
        });
        cluster = builder.Build();
    }

    public MapfClient Client => client ??= new(new(Grains));

    internal StoppedClock Clock { get; } = new();

    /// <summary>Stands between the silos and each write to the store, which it is given to make.</summary>
    internal Func<Func<Task>, Task>? AroundWrites { get; set; }

    internal bool FailsReads { get; set; }

    internal RiggedComputations Computations { get; }

    internal Orleans.Storage.IGrainStorage Storage =>
        cluster.Silos[0].ServiceProvider.GetRequiredService<Orleans.Storage.IGrainStorage>();

    internal IGrainFactory Grains => cluster.Client;

    internal IEnumerable<StageRegistry> StageRegistries =>
        cluster.Silos.Select(silo => silo.ServiceProvider.GetRequiredService<StageRegistry>());

    internal IEnumerable<WitnessMemory> Witnesses =>
        cluster.Silos.Select(silo => silo.ServiceProvider.GetRequiredService<WitnessMemory>());

    /// <summary>The job board's record, not yet read.</summary>
    internal Stored<JobQueue> Queue => new(Storage, Grains.GetGrain<IJobBoardGrain>(0).GetGrainId(), "queue");

    public Task InitializeAsync() => cluster.DeployAsync();

    public async Task DisposeAsync() => await cluster.DisposeAsync();

    /// <summary>
    /// Holds back an execution's writes until they are released. The task completes once the first is held.
    /// </summary>
    internal (Task Held, Action Release) HoldWrites(LiveExecution execution)
    {
        var hold = new WriteHold(execution.Id);
        writeHold = hold;
        return (hold.Reached.Task.WaitAsync(Eventually.Deadline), hold.Released.SetResult);
    }

    /// <summary>The next call reaches a new leader.</summary>
    internal async Task DeactivateAsync(LiveExecution execution) =>
        await Grains.GetGrain<IExecutionGrain>(execution.Id).Cast<IGrainManagementExtension>().DeactivateOnIdle();

    internal void ForgetCalls() => calls.Clear();

    /// <summary>On how many silos a method of a type of grain has been called.</summary>
    internal int SilosThatServed(string grain, string method) =>
        calls.Keys.Count(call => call.Grain == grain && call.Method == method);

    /// <summary>Runs a test on silos of its own.</summary>
    internal static async Task WithAsync(JobSettings settings, Func<TwoSilos, Task> test)
    {
        var silos = new TwoSilos(settings);
        try
        {
            await silos.InitializeAsync();
            await test(silos);
        }
        finally
        {
            await silos.DisposeAsync();
        }
    }

    private async Task InterceptAsync(IIncomingGrainCallContext call)
    {
        if (call.TargetContext.Address.SiloAddress is { } here)
            calls[(call.TargetId.Type.ToString() ?? "", call.MethodName, here)] = true;

        // The store in memory is a grain too, whose calls name the record in their first argument.
        var isRead = call.MethodName.StartsWith("ReadState", StringComparison.Ordinal);
        var isWrite = call.MethodName.StartsWith("WriteState", StringComparison.Ordinal);
        if (isRead && FailsReads)
            throw new TimeoutException("rigged to fail");
        if (isWrite && writeHold is { } hold && hold.IsFor($"{call.Request.GetArgument(0)}"))
        {
            hold.Reached.TrySetResult();
            await hold.Released.Task;
        }

        await (isWrite && AroundWrites is { } around ? around(call.Invoke) : call.Invoke());
    }

    private sealed class WriteHold(string execution)
    {
        public TaskCompletionSource Reached { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

        public TaskCompletionSource Released { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

        public bool IsFor(string record) => record.Contains(execution, StringComparison.Ordinal);
    }
}

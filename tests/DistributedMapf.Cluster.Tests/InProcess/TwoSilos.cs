using System.Collections.Concurrent;
using DistributedMapf.Grains;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using Orleans.Core.Internal;
using Orleans.TestingHost;

namespace DistributedMapf.Cluster.Tests;

/// <summary>Two silos with one worker each, in Orleans' test host, which note the calls that they serve.</summary>
public class TwoSilos : IAsyncLifetime
{
    private readonly ConcurrentDictionary<(string Grain, string Method, SiloAddress Silo), bool> calls = new();
    private readonly InProcessTestCluster cluster;
    private MapfClient? client;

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
            silo.AddMemoryGrainStorageAsDefault().UseInMemoryReminderService().AddMapfGrains(settings).AddIncomingGrainCallFilter(call =>
            {
                if (call.TargetContext.Address.SiloAddress is { } here)
                    calls[(call.TargetId.Type.ToString() ?? "", call.MethodName, here)] = true;
                if (FailsReads && call.MethodName.StartsWith("ReadState", StringComparison.Ordinal))
                    throw new TimeoutException("rigged to fail");
                return call.MethodName.StartsWith("WriteState", StringComparison.Ordinal) && AroundWrites is { } around ? around(call.Invoke) : call.Invoke();
            });
        });
        cluster = builder.Build();
    }

    public MapfClient Client => client ??= new(new(Grains));

    /// <summary>Stands between the silos and each write to the store, which it is given to make.</summary>
    internal Func<Func<Task>, Task>? AroundWrites { get; set; }

    internal bool FailsReads { get; set; }

    internal RiggedComputations Computations { get; }

    internal Orleans.Storage.IGrainStorage Storage => cluster.Silos[0].ServiceProvider.GetRequiredService<Orleans.Storage.IGrainStorage>();

    internal IGrainFactory Grains => cluster.Client;

    internal IEnumerable<Workshop> Workshops => cluster.Silos.Select(silo => silo.ServiceProvider.GetRequiredService<Workshop>());

    internal IEnumerable<WitnessMemory> Witnesses => cluster.Silos.Select(silo => silo.ServiceProvider.GetRequiredService<WitnessMemory>());

    /// <summary>The job board's record, not yet read.</summary>
    internal Stored<JobQueue> Queue => new(Storage, Grains.GetGrain<IJobBoardGrain>(0).GetGrainId(), "queue");

    public Task InitializeAsync() => cluster.DeployAsync();

    public async Task DisposeAsync() => await cluster.DisposeAsync();

    /// <summary>Holds back every write until they are released. The task completes once the first is held.</summary>
    internal (Task Held, Action Release) HoldWrites()
    {
        TaskCompletionSource held = new(), released = new();
        AroundWrites = async write =>
        {
            held.TrySetResult();
            await released.Task;
            await write();
        };
        return (held.Task.WaitAsync(Eventually.Deadline), released.SetResult);
    }

    /// <summary>The next call reaches a new leader.</summary>
    internal async Task DeactivateAsync(LiveExecution execution) =>
        await Grains.GetGrain<IExecutionGrain>(execution.Id).Cast<IGrainManagementExtension>().DeactivateOnIdle();

    internal void ForgetCalls() => calls.Clear();

    /// <summary>On how many silos a method of a type of grain has been called.</summary>
    internal int SilosThatServed(string grain, string method) => calls.Keys.Count(call => call.Grain == grain && call.Method == method);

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
}

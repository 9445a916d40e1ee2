using Microsoft.Extensions.Logging;
using Orleans.Runtime.Services;

namespace DistributedMapf.Grains;

/// <summary>The witnesses of a cluster: this silo's memory, and that of each other active silo. Thread-safe.</summary>
internal sealed class ClusterWitnesses(
    IServiceProvider provider,
    WitnessMemory memory,
    IClusterMembershipService membership,
    ILocalSiloDetails local,
    SiloReleases releases,
    TimeProvider time,
    ILogger<ClusterWitnesses> logger) : GrainServiceClient<IWitnessService>(provider), IWitnesses
{
    /// <summary>News is gathered for this long, so that the messages do not grow with the number of writes.</summary>
    private static readonly TimeSpan NewsInterval = TimeSpan.FromMilliseconds(20);

    private readonly Lock gate = new();
    private Dictionary<string, WitnessedState> news = [];
    private bool isSending;

    private IEnumerable<SiloAddress> Others => membership.CurrentSnapshot.Members.Values
        .Where(member => member.Status is SiloStatus.Active or SiloStatus.ShuttingDown)
        .Select(member => member.SiloAddress)
        .Where(silo => !silo.Equals(local.SiloAddress) && releases.HasWitness(silo));

    public void TellStored(ExecutionRecord record)
    {
        var witnessed = WitnessedState.OfStored(record);
        memory.Note(record.Status.Id, witnessed);
        lock (gate)
        {
            news[record.Status.Id] = witnessed;
            if (isSending)
                return;
            isSending = true;
        }

        _ = Task.Run(SendNewsAsync);
    }

    public Task HandOverAsync(ExecutionRecord unstored)
    {
        var witnessed = WitnessedState.OfUnstored(unstored);
        memory.Note(unstored.Status.Id, witnessed);
        return TellOthersAsync(new() { [unstored.Status.Id] = witnessed });
    }

    public WitnessedState Recall(string execution) => memory.Of(execution);

    public async Task<WitnessedState> AskAsync(string execution)
    {
        var states = await Task.WhenAll(Others.Select(silo => AskAsync(silo, execution)));
        return states.Aggregate(memory.Of(execution), (all, one) => all.With(one));
    }

    private async Task<WitnessedState> AskAsync(SiloAddress silo, string execution)
    {
        try
        {
            return VersionedJson.Decode<WitnessedState>(await GetGrainService(silo).Testify(execution));
        }
        catch (Exception exception)
        {
            logger.WitnessUnreachable(silo, exception.Message);
            return WitnessedState.None;
        }
    }

    private async Task SendNewsAsync()
    {
        while (TakeNews() is { } taken)
        {
            _ = TellOthersAsync(taken);
            await Task.Delay(NewsInterval, time);
        }
    }

    private Dictionary<string, WitnessedState>? TakeNews()
    {
        lock (gate)
        {
            isSending = news.Count > 0;
            if (!isSending)
                return null;
            var taken = news;
            news = [];
            return taken;
        }
    }

    private Task TellOthersAsync(Dictionary<string, WitnessedState> states)
    {
        var message = new Lazy<byte[]>(() => VersionedJson.Encode(states));
        return Task.WhenAll(Others.Select(async silo =>
        {
            try
            {
                await GetGrainService(silo).Note(message.Value);
            }
            catch (Exception exception)
            {
                logger.WitnessUnreachable(silo, exception.Message);
            }
        }));
    }
}

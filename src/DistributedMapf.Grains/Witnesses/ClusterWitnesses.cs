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
    ILogger<ClusterWitnesses> logger) : GrainServiceClient<IWitnessService>(provider), IWitnesses
{
    /// <summary>News is gathered for this long, so that the messages do not grow with the number of writes.</summary>
    private static readonly TimeSpan NewsInterval = TimeSpan.FromMilliseconds(20);

    private readonly Lock gate = new();
    private Dictionary<string, Testimony> news = [];
    private bool isSending;

    private IEnumerable<SiloAddress> Others => membership.CurrentSnapshot.Members.Values
        .Where(member => member.Status is SiloStatus.Active or SiloStatus.ShuttingDown && !member.SiloAddress.Equals(local.SiloAddress))
        .Select(member => member.SiloAddress)
        .Where(releases.HasWitness);

    public void TellStored(ExecutionRecord record)
    {
        var testimony = Testimony.OfStored(record);
        memory.Note(record.Status.Id, testimony);
        lock (gate)
        {
            news[record.Status.Id] = testimony;
            if (isSending)
                return;
            isSending = true;
        }

        _ = Task.Run(SendNewsAsync);
    }

    public Task HandOverAsync(ExecutionRecord unstored)
    {
        var testimony = Testimony.OfUnstored(unstored);
        memory.Note(unstored.Status.Id, testimony);
        return TellOthersAsync(new() { [unstored.Status.Id] = testimony });
    }

    public Testimony Recall(string execution) => memory.Of(execution);

    public async Task<Testimony> AskAsync(string execution)
    {
        var testimonies = await Task.WhenAll(Others.Select(silo => AskAsync(silo, execution)));
        return testimonies.Aggregate(memory.Of(execution), (all, one) => all.With(one));
    }

    private async Task<Testimony> AskAsync(SiloAddress silo, string execution)
    {
        try
        {
            return VersionedJson.Decode<Testimony>(await GetGrainService(silo).Testify(execution));
        }
        catch (Exception exception)
        {
            logger.WitnessUnreachable(silo, exception.Message);
            return Testimony.None;
        }
    }

    private async Task SendNewsAsync()
    {
        while (TakeNews() is { } taken)
        {
            _ = TellOthersAsync(taken);
            await Task.Delay(NewsInterval);
        }
    }

    private Dictionary<string, Testimony>? TakeNews()
    {
        lock (gate)
        {
            isSending = news.Count > 0;
            return isSending ? Interlocked.Exchange(ref news, []) : null;
        }
    }

    private Task TellOthersAsync(Dictionary<string, Testimony> testimonies)
    {
        var message = new Lazy<byte[]>(() => VersionedJson.Encode(testimonies));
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

using DistributedMapf.Fleet.Forecasting;
using DistributedMapf.Fleet.Routes;
using DistributedMapf.Work;

namespace DistributedMapf.Fleet.Repairs;

/// <summary>
/// Answers each <see cref="RepairRound"/> with repairs, and with whether it had more to try. It keeps a copy of the
/// order and of the forecast. Its own repairs are only on trial there, and are undone at the end of the round, since
/// the dispatcher may refuse any of them.
/// Invariant: between rounds the copy is the dispatcher's order as it was when the last round began.
/// </summary>
internal sealed class RepairWorker(DistanceTables tables, long seed) : IWorker
{
    private Forecast? forecast;
    private Repairer? repairer;

    public byte[] Run(byte[] request, CancellationToken cancellation)
    {
        using var reader = Wire.Open(request);
        var round = RepairRound.Read(reader);
        if (round.Routes.Count > 0 || forecast is null || repairer is null)
        {
            forecast = new(new(tables.Map.PlaceCount, round.Routes));
            var random = new SeededRandom(SeededRandom.Mix((ulong)seed) + (ulong)round.Share.Index);
            repairer = new(forecast, tables, random);
        }

        var order = forecast.Order;
        foreach (var repair in round.Taken)
            order.Try(repair);
        order.Keep();
        forecast.Update(round.States);

        List<TimedRoute[]> found = [];
        foreach (var group in round.Retries)
            repairer.Try(group, Take);
        var hasMoreToTry = repairer.Run(round.Work, round.Share, Take, cancellation);
        order.Undo();
        return Wire.Encode(writer =>
        {
            RepairRound.WriteRepairs(writer, found);
            writer.Write(hasMoreToTry);
        });

        void Take(TimedRoute[] repair)
        {
            order.Try(repair);
            found.Add(repair);
        }
    }
}

using DistributedMapf.Work;

namespace DistributedMapf.Planning.Portfolio;

/// <summary>A worker for each search, made when first needed. A request's last byte says which it is for.</summary>
internal sealed class PortfolioWorker(Func<Solver, IWorker> create) : IWorker
{
    private readonly Dictionary<Solver, IWorker> workers = [];

    public static byte[] Address(byte[] request, Solver search) => [.. request, (byte)search];

    public byte[] Run(byte[] request, CancellationToken cancellation)
    {
        var search = (Solver)request[^1];
        if (!workers.TryGetValue(search, out var worker))
        {
            worker = create(search);
            workers[search] = worker;
        }

        return worker.Run(request[..^1], cancellation);
    }
}

using DistributedMapf.Work;

namespace DistributedMapf.Execution;

/// <summary>Answers the requests of a <see cref="RangeCoordinator{TResult}"/>, item by item.</summary>
/// <param name="answer">Writes the answer for one item. A reply is those answers, end to end.</param>
internal sealed class RangeWorker(Action<int, BinaryWriter, CancellationToken> answer) : IWorker
{
    public byte[] Run(byte[] request, CancellationToken cancellation) => Wire.Encode(writer =>
    {
        var range = RangeRequest.Decode(request);
        for (var item = range.From; item < range.To; item++)
        {
            cancellation.ThrowIfCancellationRequested();
            answer(item, writer, cancellation);
        }
    });
}

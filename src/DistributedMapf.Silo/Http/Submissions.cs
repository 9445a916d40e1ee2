using System.Buffers;
using DistributedMapf.Client;
using DistributedMapf.Contracts;
using DistributedMapf.Grains;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Hosting;

namespace DistributedMapf.Silo;

/// <summary>
/// Takes in the large bodies of jobs and executions. A body is given memory as it arrives and no thread, so a slow one
/// holds up no other; and what it expands to is then read within the silo's budget.
/// </summary>
internal sealed class Submissions(RequestIntake intake, SiloSettings settings, IHostApplicationLifetime lifetime)
{
    /// <summary>Below the size from which the runtime collects an array only with the oldest objects.</summary>
    private const int BlockBytes = 64 << 10;

    /// <summary>Turns the body into an encoded request, and has that submitted.</summary>
    /// <exception cref="QueueFullException">Other requests hold the memory.</exception>
    public async Task<T> TakeAsync<T>(HttpContext context, Func<byte[], byte[]> encode, Func<byte[], Task<T>> submit)
    {
        using var reservation = intake.Memory.Reserve();
        var request = await EncodeAsync(context, reservation, encode);
        reservation.ShrinkTo(request.Length);
        return await submit(request);
    }

    private async Task<byte[]> EncodeAsync(HttpContext context, RequestMemory.Reservation reservation, Func<byte[], byte[]> encode)
    {
        try
        {
            // A stopping silo does not wait for an upload.
            byte[] body;
            using (lifetime.ApplicationStopping.Register(context.Abort))
                body = await Body.ReadAsync(context, (long)settings.MaxRequestMegabytes << 20, stream => ReceiveAsync(stream, reservation));
            return await intake.ReadAsync(reservation, body.Length, () => encode(body), context.RequestAborted);
        }
        catch (RefusalException busy)
        {
            throw new QueueFullException(busy.Message);
        }
    }

    private async Task<byte[]> ReceiveAsync(Stream stream, RequestMemory.Reservation reservation)
    {
        List<byte[]> blocks = [];
        var buffer = ArrayPool<byte>.Shared.Rent(BlockBytes);
        var length = 0;
        try
        {
            for (int count; (count = await stream.ReadAtLeastAsync(buffer.AsMemory(0, BlockBytes), BlockBytes, throwOnEndOfStream: false)) > 0;)
            {
                length += count;
                intake.CheckLength(length);
                if (!reservation.TryGrowTo(length, RequestIntake.ShareForUploads))
                    throw RequestIntake.Busy();
                blocks.Add(buffer[..count]);
            }
        }
        finally
        {
            ArrayPool<byte>.Shared.Return(buffer);
        }

        var body = GC.AllocateUninitializedArray<byte>(length);
        foreach (var (index, block) in blocks.Index())
            block.CopyTo(body, index * BlockBytes);
        return body;
    }
}

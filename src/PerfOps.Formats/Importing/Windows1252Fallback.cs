using System.Text;

namespace PerfOps.Formats.Importing;

/// <summary>
/// Reads a byte that is not UTF-8 as Windows-1252, for a stream whose encoding cannot be found out ahead.
/// </summary>
internal sealed class Windows1252Fallback : DecoderFallback
{
    public bool WasUsed { get; private set; }

    public override int MaxCharCount => 4;

    public override DecoderFallbackBuffer CreateFallbackBuffer() => new Letters(this);

    private sealed class Letters(Windows1252Fallback owner) : DecoderFallbackBuffer
    {
        private string letters = "";
        private int next;

        public override int Remaining => letters.Length - next;

        public override bool Fallback(byte[] bytesUnknown, int index)
        {
            owner.WasUsed = true;
            letters = CodePagesEncodingProvider.Instance.GetEncoding(1252)!.GetString(bytesUnknown);
            next = 0;
            return true;
        }

        public override char GetNextChar() => Remaining > 0 ? letters[next++] : '\0';

        public override bool MovePrevious() => next > 0 && next-- > 0;
    }
}
